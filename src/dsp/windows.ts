import { InputError } from "../input-error.ts";

/** Each window is a0 − a1·cos θ + a2·cos 2θ − …, for θ from 0 to 2π. */
const COSINE_TERMS = {
  rectangular: [1],
  hann: [0.5, 0.5],
  hamming: [0.54, 0.46],
  blackman: [0.42, 0.5, 0.08],
  "blackman-harris": [0.35875, 0.48829, 0.14128, 0.01168],
  "flat-top": [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368],
} as const;

type CosineWindow = keyof typeof COSINE_TERMS;
export type WindowName = CosineWindow | `kaiser:${number}`;

export const COSINE_WINDOWS = Object.keys(COSINE_TERMS) as CosineWindow[];

/** This is far more than is useful: from a beta of 20 upwards, the side lobes are below float32's rounding noise. */
export const MAX_KAISER_BETA = 100;

export function isWindowName(name: unknown): name is WindowName {
  if (typeof name !== "string") return false;
  return Object.hasOwn(COSINE_TERMS, name) || (kaiserBeta(name) ?? Number.NaN) <= MAX_KAISER_BETA;
}

export function parseWindowName(name: string): WindowName {
  if (isWindowName(name)) return name;
  throw new InputError(
    `"${name}" is not a window. Use ${COSINE_WINDOWS.join(", ")}, or kaiser:BETA with a BETA from 0 to ${MAX_KAISER_BETA}.`,
  );
}

/** Returns the beta of a name such as "kaiser:8", or undefined if the name is not that of a Kaiser window. */
export function kaiserBeta(name: string): number | undefined {
  const match = /^kaiser:(\d+\.?\d*|\.\d+)$/.exec(name);
  return match ? Number(match[1]) : undefined;
}

/**
 * Returns the periodic window that spectral analysis needs: the symmetric window of length + 1 without its last sample.
 */
export function makeWindow(name: WindowName, length: number): Float64Array {
  const window = new Float64Array(length);
  if (length === 1) return window.fill(1);
  const shape = windowFunction(name);
  for (let n = 0; n <= length / 2; n++) {
    window[n] = shape((2 * n) / length - 1);
    if (n > 0) window[length - n] = window[n];
  }
  return window;
}

/** Returns the window as a function of a position from −1 to 1, with its centre at 0. */
export function windowFunction(name: WindowName): (position: number) => number {
  const beta = kaiserBeta(name);
  if (beta !== undefined) {
    const middle = besselI0(beta);
    return (position) => besselI0(beta * Math.sqrt(1 - position * position)) / middle;
  }
  const terms: readonly number[] = COSINE_TERMS[name as CosineWindow];
  return (position) => terms.reduce((sum, term, order) => sum + term * Math.cos(Math.PI * order * position), 0);
}

/** Width in bins of the flat filter that would pass as much white noise as this window. */
export function noiseBandwidth(window: Float64Array): number {
  const sum = window.reduce((total, weight) => total + weight, 0);
  return (window.length * window.reduce((total, weight) => total + weight * weight, 0)) / (sum * sum);
}

/**
 * The modified Bessel function I₀. The series is summed until it converges, since deep side lobes depend on its last
 * digits.
 */
export function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * Number.EPSILON; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}
