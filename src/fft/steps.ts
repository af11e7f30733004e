/** Lowers a formula to the list of steps that both engines run. */

import type { Dft, Diagonal, Formula } from "./formula.ts";
import { type ComplexArray, complexArray, roots } from "./roots.ts";

type Entries = ComplexArray<Float64Array>;

export type Operation =
  | Dft
  | Extract<Formula, { kind: "stride" | "resize" }>
  | { readonly kind: "diagonal"; readonly size: number; readonly entries: Entries };

/** The matrix I_outer ⊗ operation ⊗ I_inner. */
export type Step<Kind extends Operation["kind"] = Operation["kind"]> = Extract<Operation, { kind: Kind }> & {
  readonly outer: number;
  readonly inner: number;
};

/** A forward DFT in float64, for the one diagonal whose entries are themselves a spectrum. */
export type ExactTransform = (values: Entries) => Entries;

/** The steps in the order in which they are applied. */
export function toSteps(formula: Formula, transform: ExactTransform): Step[] {
  const steps: Step[] = [];
  const visit = (part: Formula, outer: number, inner: number): void => {
    switch (part.kind) {
      case "identity":
        return;
      case "product":
        for (const factor of part.factors.toReversed()) visit(factor, outer, inner);
        return;
      case "kronecker":
        // A ⊗ B = (A ⊗ I)(I ⊗ B)
        visit(part.right, outer * part.left.size, inner);
        visit(part.left, outer, inner * part.right.size);
        return;
      case "dft":
      case "stride":
      case "resize":
        steps.push({ ...part, outer, inner });
        return;
      default:
        steps.push({ kind: "diagonal", size: part.size, entries: diagonalOf(part, transform), outer, inner });
    }
  };
  visit(formula, 1, 1);
  return steps;
}

/** How many values the longest vector between the steps has. */
export function widestSpan(steps: readonly Step[]): number {
  return Math.max(...steps.map((step) => step.outer * step.size * step.inner));
}

function diagonalOf(formula: Formula, transform: ExactTransform): Entries {
  const { size } = formula;
  switch (formula.kind) {
    case "identity":
      return { re: new Float64Array(size).fill(1), im: new Float64Array(size) };
    case "twiddle": {
      const columns = size / formula.rows;
      return roots(size, size, (n) => ((n / columns) | 0) * (n % columns));
    }
    case "ramp":
      return roots(formula.order, size, (n) => formula.step * n + formula.offset);
    case "chirp":
      return roots(2 * size, size, (n) => (2 * size - squareModulo(n, 2 * size)) % (2 * size));
    case "chirp-spectrum":
      return transform(reversedChirp(formula));
    case "sum": {
      const entries = complexArray(size);
      let offset = 0;
      for (const block of formula.blocks) {
        const { re, im } = diagonalOf(block, transform);
        entries.re.set(re, offset);
        entries.im.set(im, offset);
        offset += block.size;
      }
      return entries;
    }
    default:
      throw new TypeError(`A direct sum can be run only where its blocks are diagonal, and a ${formula.kind} is not.`);
  }
}

function reversedChirp({ size, chirp }: Extract<Diagonal, { kind: "chirp-spectrum" }>): Entries {
  const rising = roots(2 * chirp, 2 * chirp - 1, (m) => squareModulo(m, 2 * chirp));
  const { re, im } = complexArray(size);
  for (let m = 0; m < rising.re.length; m++) {
    const place = m === 0 ? 0 : size - m;
    re[place] = rising.re[m] / size;
    im[place] = rising.im[m] / size;
  }
  return { re, im };
}

/** Exact for n² below 2^53, and far quicker than `%` on numbers beyond 32 bits. */
function squareModulo(n: number, modulus: number): number {
  return (n * n - Math.floor((n * n) / modulus) * modulus) | 0;
}
