/**
 * N real samples are transformed as M = N/2 complex ones, z[n] = x[2n] + i·x[2n+1]. One more pass
 * separates their spectrum Z into the spectrum X of x, two bins at a time:
 *
 *     t = A[k]·(Z[k] − conj Z[M−k]),   X[k] = conj Z[M−k] + t,   conj X[M−k] = Z[k] − t
 *
 * with Z[M] = Z[0] and A[k] = (1 − i·ω_N^k)/2. The same pass with conj A takes X back to Z.
 */

import { type ComplexArray, roots } from "./roots.ts";

/** A[k] for each k below `count`. */
export function separationWeights(realSize: number, count: number): ComplexArray<Float64Array> {
  const { re, im } = roots(realSize, count, (k) => k);
  for (let k = 0; k < count; k++) {
    const cos = re[k];
    re[k] = (1 + im[k]) / 2;
    im[k] = -cos / 2;
  }
  return { re, im };
}
