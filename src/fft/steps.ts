/** Lowers a formula to the list of steps that the plain engine and the SIMD engine both run. */

import { type Dft, type Diagonal, type Formula, factorsOf } from "./formula.ts";
import { type ComplexArray, type ComplexSequence, roots, twiddles } from "./roots.ts";

type Operation =
  | Dft
  | Extract<Formula, { kind: "stride" | "resize" }>
  | { readonly kind: "diagonal"; readonly size: number; readonly entries: ComplexSequence };

/** The matrix I_outer ⊗ operation ⊗ I_inner. */
export type Step<Kind extends Operation["kind"] = Operation["kind"]> = Extract<Operation, { kind: Kind }> & {
  readonly outer: number;
  readonly inner: number;
};

/** A forward DFT in float64. Bluestein's algorithm needs one, because one of its diagonals is itself a spectrum. */
type ExactTransform = (size: number, fill: (input: ComplexArray) => void) => ComplexArray;

/** Returns the steps in the order in which they are applied. */
export function toSteps(formula: Formula, transform: ExactTransform): Step[] {
  return factorsOf(formula)
    .reverse()
    .map(({ outer, matrix, inner }) =>
      matrix.kind === "dft" || matrix.kind === "stride" || matrix.kind === "resize"
        ? { ...matrix, outer, inner }
        : { kind: "diagonal", size: matrix.size, entries: diagonalOf(matrix, transform), outer, inner },
    );
}

/** Returns the length of the longest intermediate result, which the plan's arrays must be able to hold. */
export function workingLength(steps: readonly Step[]): number {
  return Math.max(...steps.map((step) => step.outer * step.size * step.inner));
}

function diagonalOf(formula: Formula, transform: ExactTransform): ComplexSequence {
  const { size } = formula;
  switch (formula.kind) {
    case "identity":
      return roots(1, () => 0);
    case "twiddle":
      return twiddles(size, size / formula.rows);
    case "ramp":
      return roots(formula.order, (n) => formula.step * n + formula.offset);
    case "remainder-roots":
      return roots(size, (n) => (n % 2) * reversedBits(n >> 1, size / 2));
    case "chirp":
      return roots(2 * size, (n) => (2 * size - squareModulo(n, 2 * size)) % (2 * size));
    case "chirp-spectrum": {
      const { re, im } = transform(size, (input) => writeReversedChirp(input, formula));
      return (n, out) => {
        out[0] = re[n];
        out[1] = im[n];
      };
    }
    case "sum": {
      const blocks = formula.blocks.map((block) => diagonalOf(block, transform));
      return (n, out) => {
        let [block, index] = [0, n];
        while (index >= formula.blocks[block].size) index -= formula.blocks[block++].size;
        blocks[block](index, out);
      };
    }
    default:
      throw new TypeError(`A direct sum can be run only if its blocks are diagonal, and a ${formula.kind} is not.`);
  }
}

/** Reverses the log2(count) bits of `n`. `count` is a power of two. */
function reversedBits(n: number, count: number): number {
  let reversed = 0;
  for (let bit = 1; bit < count; bit *= 2) reversed = 2 * reversed + Number((n & bit) !== 0);
  return reversed;
}

function writeReversedChirp({ re, im }: ComplexArray, { size, chirp }: Extract<Diagonal, { chirp: number }>): void {
  const rising = roots(2 * chirp, (m) => squareModulo(m, 2 * chirp));
  const value = new Float64Array(2);
  for (let m = 0; m < 2 * chirp - 1; m++) {
    const index = m === 0 ? 0 : size - m;
    rising(m, value);
    re[index] = value[0] / size;
    im[index] = value[1] / size;
  }
}

/**
 * Returns n² mod `modulus`. It is exact for n² below 2^53, and much faster than `%` on numbers of more than 32 bits.
 */
function squareModulo(n: number, modulus: number): number {
  return (n * n - Math.floor((n * n) / modulus) * modulus) | 0;
}
