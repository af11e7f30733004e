/** Builds FFT plans that run on the plain engine. */

import { type FftPlan, floatArray, type Precision, type RealFftPlan } from "../plan.ts";
import { type ComplexArray, type FloatArray, toArrays } from "../roots.ts";
import { separationWeights } from "../separation.ts";
import { type Step, workingLength } from "../steps.ts";
import { compileSteps } from "./kernels.ts";

/**
 * `transposed` are the steps of the transposed matrix. Swapping the real and imaginary parts before and after those
 * steps conjugates that matrix, which gives N times the inverse.
 */
export function plainFft(size: number, steps: Step[], transposed: Step[], precision: Precision): FftPlan<FloatArray> {
  const run = compileSteps(steps);
  const runTransposed = transposed === steps ? run : compileSteps(transposed);
  const re = floatArray(precision, workingLength(steps));
  const im = floatArray(precision, re.length);
  return {
    size,
    re: re.subarray(0, size),
    im: im.subarray(0, size),
    forward: () => run(re, im),
    inverse() {
      runTransposed(im, re);
      for (let n = 0; n < size; n++) {
        re[n] /= size;
        im[n] /= size;
      }
    },
  };
}

/** Plans a real FFT of even size. `steps` are those of the complex FFT of half that size. */
export function plainRealFft(size: number, steps: Step[], precision: Precision): RealFftPlan<FloatArray> {
  const half = size / 2;
  const run = compileSteps(steps);
  const weights = toArrays(separationWeights(size), Math.floor(half / 2) + 1);
  const samples = floatArray(precision, size);
  const re = floatArray(precision, workingLength(steps) + 1);
  const im = floatArray(precision, re.length);
  return {
    size,
    samples,
    re: re.subarray(0, half + 1),
    im: im.subarray(0, half + 1),
    forward() {
      for (let n = 0; n < half; n++) {
        re[n] = samples[2 * n];
        im[n] = samples[2 * n + 1];
      }
      run(re, im);
      re[half] = re[0];
      im[half] = im[0];
      separate(re, im, half, weights, 1);
      im[0] = im[half] = 0;
    },
    inverse() {
      im[0] = im[half] = 0;
      separate(re, im, half, weights, -1);
      run(im, re);
      for (let n = 0; n < half; n++) {
        samples[2 * n] = re[n] / half;
        samples[2 * n + 1] = im[n] / half;
      }
    },
  };
}

/** Runs the pass that separation.ts derives, or its inverse if `sign` is −1. */
function separate(re: FloatArray, im: FloatArray, half: number, weights: ComplexArray, sign: 1 | -1): void {
  for (let k = 0, mirror = half; k <= mirror; k++, mirror--) {
    const ownRe = re[k];
    const ownIm = im[k];
    const differenceRe = ownRe - re[mirror];
    const differenceIm = ownIm + im[mirror];
    const rotatedRe = differenceRe * weights.re[k] - differenceIm * weights.im[k] * sign;
    const rotatedIm = differenceRe * weights.im[k] * sign + differenceIm * weights.re[k];
    re[k] = re[mirror] + rotatedRe;
    im[k] = rotatedIm - im[mirror];
    re[mirror] = ownRe - rotatedRe;
    im[mirror] = rotatedIm - ownIm;
  }
}
