/** The FFT algorithms. Each is a matrix identity that writes a DFT as a product of sparser matrices. */

import type { Dft, Formula } from "./formula.ts";
import { dft, directSum, identity, kronecker, product, ramp, resize, stride, twiddle } from "./formula.ts";

/** Cooley-Tukey, decimation in time: k transforms of every k-th sample, then butterflies across them. */
export function decimateInTime(size: number, k: number): Formula {
  const m = size / k;
  return product(kronecker(dft(k), identity(m)), twiddle(size, k), kronecker(identity(k), dft(m)), stride(size, k));
}

/** Cooley-Tukey, decimation in frequency: the transpose of decimation in time. */
export function decimateInFrequency(size: number, k: number): Formula {
  const m = size / k;
  return product(stride(size, m), kronecker(identity(k), dft(m)), twiddle(size, k), kronecker(dft(k), identity(m)));
}

/**
 * Bailey's four steps: transform the columns, transpose, twiddle, and transform the columns again. Applied recursively
 * to DFT_k with a small size/k, this rule gives Stockham's self-sorting FFT.
 */
export function fourStep(size: number, k: number): Formula {
  const m = size / k;
  return product(kronecker(dft(k), identity(m)), twiddle(size, k), stride(size, k), kronecker(dft(m), identity(k)));
}

/**
 * Applies the Chinese remainder step s^2m − c² = (s^m − c)(s^m + c), from s^size − 1 down to linear factors. A
 * polynomial with the halves a and b leaves the remainders a ± cb. The remainders modulo s − ω^k are the bins, and they
 * come in bit-reversed order.
 */
export function byRemainders(size: number): Formula {
  const [steps, sorting]: Formula[][] = [[], []];
  for (let count = 1; count < size; count *= 2) {
    const m = size / count / 2;
    const roots: Formula[] = count > 1 ? [{ kind: "remainder-roots", size: 2 * count }] : [];
    steps.unshift(kronecker(product(kronecker(identity(count), dft(2)), ...roots), identity(m)));
    if (m > 1) sorting.push(kronecker(identity(count), stride(2 * m, m)));
  }
  return size < 2 ? dft(size) : product(...sorting, ...steps);
}

/**
 * Radix 2, decimation in frequency. It is the first Chinese remainder step, followed by a diagonal that turns the
 * remainder modulo s^m + 1 into a remainder modulo s^m − 1, so that both halves can use the same transform.
 */
export function halveInFrequency(size: number): Formula {
  const m = size / 2;
  return product(
    stride(size, m),
    kronecker(identity(2), dft(m)),
    directSum(identity(m), ramp(m, size)),
    kronecker(dft(2), identity(m)),
  );
}

/**
 * Writes a DFT of type 2 to 4 as type 1 between diagonals. A shift of ½ in one index is a phase ramp along the other
 * index.
 */
export function toType1({ size, type }: Dft): Formula {
  const halfStep = ramp(size, 2 * size);
  switch (type) {
    case 1:
      return dft(size);
    case 2:
      return product(halfStep, dft(size));
    case 3:
      return product(dft(size), halfStep);
    case 4:
      return product(ramp(size, 4 * size, 2, 1), dft(size), halfStep);
  }
}

/**
 * Bluestein's chirp transform, through any `padded` ≥ 2·size − 1. Writing kn as ((k+n)² − k² − n²)/2
 * makes the DFT a correlation with a chirp, which takes two forward transforms and no inverse.
 */
export function bluestein(size: number, padded: number): Formula {
  const chirp: Formula = { kind: "chirp", size };
  const spectrum: Formula = { kind: "chirp-spectrum", size: padded, chirp: size };
  return product(chirp, resize(size, padded), dft(padded), spectrum, dft(padded), resize(padded, size), chirp);
}
