/** Nonlinear least squares within bounds, by the method of Levenberg and Marquardt. */

import { dot, squaresOf, sumOf } from "../statistics.ts";

export interface LeastSquaresProblem {
  residuals(parameters: readonly number[]): Float64Array;
  /** Returns the Jacobian: for each parameter, the derivative of every residual. */
  jacobian(parameters: readonly number[]): Float64Array[];
  /** Clamps the parameters to their bounds. */
  clamp(parameters: readonly number[]): number[];
}

/** The search stops when an iteration lowers the cost by less than this fraction. */
const MIN_IMPROVEMENT = 3e-4;
const MAX_DAMPING = 1e6;

export function minimize(
  problem: LeastSquaresProblem,
  start: readonly number[],
  iterations: number,
): { parameters: number[]; cost: number } {
  const costOf = (parameters: readonly number[]) => sumOf(squaresOf(problem.residuals(parameters)));
  let parameters = problem.clamp(start);
  let cost = costOf(parameters);
  let damping = 0.01;
  for (let iteration = 0; iteration < iterations && damping < MAX_DAMPING; iteration++) {
    const [residuals, jacobian] = [problem.residuals(parameters), problem.jacobian(parameters)];
    const gradient = jacobian.map((derivatives) => dot(derivatives, residuals));
    // A parameter that presses against its bound stays there, and only the free parameters move.
    const nudged = problem.clamp(parameters.map((parameter, n) => parameter - 1e-9 * Math.sign(gradient[n])));
    const free = [...parameters.keys()].filter((n) => nudged[n] !== parameters[n]);
    const normal = free.map((row, count) =>
      free.slice(0, count + 1).map((column) => dot(jacobian[row], jacobian[column])),
    );
    const before = cost;
    for (; damping < MAX_DAMPING && cost === before; damping *= cost === before ? 4 : 0.3) {
      const step = solve(
        normal,
        free.map((n) => gradient[n]),
        damping,
      );
      const tried = problem.clamp(parameters.map((parameter, n) => parameter - (step[free.indexOf(n)] ?? 0)));
      const triedCost = costOf(tried);
      if (triedCost < cost) [parameters, cost] = [tried, triedCost];
    }
    if (before - cost < MIN_IMPROVEMENT * before) break;
  }
  return { parameters, cost };
}

/** Solves a symmetric system, given by its lower triangle, by Cholesky factorization. `damping` raises its diagonal. */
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
