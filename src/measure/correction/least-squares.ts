/** Nonlinear least squares within bounds, by the method of Levenberg and Marquardt. */

import { dot, squaresOf, sumOf } from "../statistics.ts";

export interface Problem {
  residuals(values: readonly number[]): Float64Array;
  /** For each value, the slope of every residual. */
  slopes(values: readonly number[]): Float64Array[];
  /** The nearest values that are allowed. */
  bounded(values: readonly number[]): number[];
}

/** A round that gains less than this share is the last. */
const MIN_GAIN = 3e-4;
const MAX_DAMPING = 1e6;

export function minimize(
  problem: Problem,
  start: readonly number[],
  rounds: number,
): { values: number[]; cost: number } {
  const costOf = (values: readonly number[]) => sumOf(squaresOf(problem.residuals(values)));
  let values = problem.bounded(start);
  let cost = costOf(values);
  let damping = 0.01;
  for (let round = 0; round < rounds && damping < MAX_DAMPING; round++) {
    const [residuals, slopes] = [problem.residuals(values), problem.slopes(values)];
    const gradient = slopes.map((slope) => dot(slope, residuals));
    // A value that presses against its bound stays there, and the others move without it.
    const nudged = problem.bounded(values.map((value, n) => value - 1e-9 * Math.sign(gradient[n])));
    const free = [...values.keys()].filter((n) => nudged[n] !== values[n]);
    const normal = free.map((row, count) => free.slice(0, count + 1).map((column) => dot(slopes[row], slopes[column])));
    const before = cost;
    for (; damping < MAX_DAMPING && cost === before; damping *= cost === before ? 4 : 0.3) {
      const step = solve(
        normal,
        free.map((n) => gradient[n]),
        damping,
      );
      const tried = problem.bounded(values.map((value, n) => value - (step[free.indexOf(n)] ?? 0)));
      const triedCost = costOf(tried);
      if (triedCost < cost) [values, cost] = [tried, triedCost];
    }
    if (before - cost < MIN_GAIN * before) break;
  }
  return { values, cost };
}

/** By Cholesky's factors, of a symmetric matrix that is given by its lower half. `damping` raises its diagonal. */
function solve(lower: readonly number[][], right: readonly number[], damping: number): Float64Array {
  const factor = lower.map((row) => Float64Array.from(row));
  const result = Float64Array.from(right);
  for (const [n, row] of factor.entries()) {
    for (let k = 0; k < n; k++) row[k] = (row[k] - dot(row, factor[k], k)) / factor[k][k];
    row[n] = Math.sqrt(row[n] + damping * (row[n] + 1e-3) - dot(row, row, n));
    result[n] = (result[n] - dot(row, result, n)) / row[n];
  }
  for (let n = result.length - 1; n >= 0; n--) {
    result[n] /= factor[n][n];
    for (let k = 0; k < n; k++) result[k] -= factor[n][k] * result[n];
  }
  return result;
}
