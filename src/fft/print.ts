/** Prints formulas as text. docs/fft.md explains the symbols. */

import { type Formula, factorsOf, identity } from "./formula.ts";

export function printFormula(formula: Formula): string {
  const { size } = formula;
  const joined = (parts: readonly Formula[], sign: string) => `(${parts.map(printFormula).join(` ${sign} `)})`;
  switch (formula.kind) {
    case "dft":
      return `DFT${formula.type === 1 ? "" : formula.type}_${size}`;
    case "identity":
      return `I_${size}`;
    case "stride":
      return `L(${size},${formula.stride})`;
    case "resize":
      return `I_${size}×${formula.from}`;
    case "twiddle":
      return `T(${size},${formula.rows})`;
    case "ramp": {
      const { order, step, offset } = formula;
      return `diag_${size}(ω_${order}^${step === 1 && offset === 0 ? "n" : `(${step}n+${offset})`})`;
    }
    case "remainder-roots":
      return `C_${size}`;
    case "chirp":
      return `Chirp_${size}`;
    case "chirp-spectrum":
      return `ChirpSpectrum(${size},${formula.chirp})`;
    case "kronecker":
      return joined([formula.left, formula.right], "⊗");
    case "sum":
      return joined(formula.blocks, "⊕");
    case "product":
      return joined(formula.factors, "·");
  }
}

/** Prints the formula as a flat product, with a new line after each butterfly. The last line is applied first. */
export function printFactors(formula: Formula): string[] {
  const lines: string[][] = [[]];
  for (const { outer, matrix, inner } of factorsOf(formula)) {
    const parts = [...(outer > 1 ? [identity(outer)] : []), matrix, ...(inner > 1 ? [identity(inner)] : [])];
    const text = parts.map(printFormula).join(" ⊗ ");
    lines[lines.length - 1].push(parts.length > 1 ? `(${text})` : text);
    if (matrix.kind === "dft") lines.push([]);
  }
  return lines.filter((line) => line.length > 0).map((line) => line.join(" · "));
}
