/**
 * The algebra that every plan is written in. A formula is a matrix given by its structure, in the
 * notation of Van Loan's "Computational Frameworks for the Fast Fourier Transform" and of SPIRAL.
 * Throughout, ω_N = e^(−2πi/N).
 */

/** Types 1 to 4 have the matrix entries ω^(kn), ω^(k(n+½)), ω^((k+½)n) and ω^((k+½)(n+½)). */
export type DftType = 1 | 2 | 3 | 4;

export interface Dft {
  readonly kind: "dft";
  readonly size: number;
  readonly type: DftType;
}

export type Formula =
  | Dft
  | Diagonal
  | { readonly kind: "identity"; readonly size: number }
  /** The permutation that reads its input at a stride: first x[0], x[stride], …, then x[1], x[1 + stride], … */
  | { readonly kind: "stride"; readonly size: number; readonly stride: number }
  /** Turns `from` values into `size` values, by padding with zeros or by truncating. */
  | { readonly kind: "resize"; readonly size: number; readonly from: number }
  | { readonly kind: "kronecker"; readonly size: number; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "sum"; readonly size: number; readonly blocks: readonly Formula[] }
  /** The last factor is applied first. */
  | { readonly kind: "product"; readonly size: number; readonly factors: readonly Formula[] };

export type Diagonal =
  /** Has ω_size^(ij) at index i·(size/rows) + j. */
  | { readonly kind: "twiddle"; readonly size: number; readonly rows: number }
  /** Has ω_order^(step·n + offset) at index n. */
  | {
      readonly kind: "ramp";
      readonly size: number;
      readonly order: number;
      readonly step: number;
      readonly offset: number;
    }
  /** Has 1 at index 2b, and ω_size^r at index 2b + 1, where r is b with its bits reversed. */
  | { readonly kind: "remainder-roots"; readonly size: number }
  /** Has ω_size^(−n²/2) at index n. */
  | { readonly kind: "chirp"; readonly size: number }
  /** DFT_size(h)/size, where h[−m mod size] = ω_chirp^(m²/2) for m < 2·chirp − 1, and is 0 elsewhere. */
  | { readonly kind: "chirp-spectrum"; readonly size: number; readonly chirp: number };

export const dft = (size: number, type: DftType = 1): Dft => ({ kind: "dft", size, type });
export const identity = (size: number): Formula => ({ kind: "identity", size });
export const stride = (size: number, by: number): Formula => ({ kind: "stride", size, stride: by });
export const resize = (size: number, from: number): Formula => ({ kind: "resize", size, from });
export const twiddle = (size: number, rows: number): Formula => ({ kind: "twiddle", size, rows });

export function ramp(size: number, order: number, step = 1, offset = 0): Formula {
  return { kind: "ramp", size, order, step, offset };
}

export function kronecker(left: Formula, right: Formula): Formula {
  return { kind: "kronecker", size: left.size * right.size, left, right };
}

export function directSum(...blocks: Formula[]): Formula {
  return { kind: "sum", size: blocks.reduce((total, block) => total + block.size, 0), blocks };
}

export function product(...factors: Formula[]): Formula {
  return {
    kind: "product",
    size: factors[0].size,
    factors: factors.flatMap((factor) => (factor.kind === "product" ? factor.factors : [factor])),
  };
}

/** Replaces each DFT in a formula with the result of `rule`. The rule is not applied to the replacements. */
export function rewrite(formula: Formula, rule: (transform: Dft) => Formula): Formula {
  switch (formula.kind) {
    case "dft":
      return rule(formula);
    case "kronecker":
      return kronecker(rewrite(formula.left, rule), rewrite(formula.right, rule));
    case "sum":
      return directSum(...formula.blocks.map((block) => rewrite(block, rule)));
    case "product":
      return product(...formula.factors.map((factor) => rewrite(factor, rule)));
    default:
      return formula;
  }
}

/** The matrix I_outer ⊗ matrix ⊗ I_inner. */
interface Factor {
  readonly outer: number;
  readonly matrix: Exclude<Formula, { kind: "identity" | "kronecker" | "product" }>;
  readonly inner: number;
}

/** Expands a formula into a flat product, by A ⊗ B = (A ⊗ I)(I ⊗ B). The last factor is applied first. */
export function factorsOf(formula: Formula, outer = 1, inner = 1): Factor[] {
  switch (formula.kind) {
    case "identity":
      return [];
    case "product":
      return formula.factors.flatMap((factor) => factorsOf(factor, outer, inner));
    case "kronecker": {
      const { left, right } = formula;
      return [...factorsOf(left, outer, inner * right.size), ...factorsOf(right, outer * left.size, inner)];
    }
    default:
      return [{ outer, matrix: formula, inner }];
  }
}
