/**
 * N real samples are transformed as M = N/2 complex ones, z[n] = x[2n] + i·x[2n+1]. One more pass
 * separates their spectrum Z into the spectrum X of x, two bins at a time:
 *
 *     t = A[k]·(Z[k] − conj Z[M−k]),   X[k] = conj Z[M−k] + t,   conj X[M−k] = Z[k] − t
 *
 * with Z[M] = Z[0] and A[k] = (1 − i·ω_N^k)/2. The same pass with conj A takes X back to Z.
 */

import { type ComplexSequence, roots } from "./roots.ts";

/** Returns the weights A[k]. */
export function separationWeights(realSize: number): ComplexSequence {
  const omega = roots(realSize, (k) => k);
  return (k, out) => {
    omega(k, out);
    const cos = out[0];
    out[0] = (1 + out[1]) / 2;
    out[1] = -cos / 2;
  };
}
