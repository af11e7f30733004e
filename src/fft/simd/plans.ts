/**
 * Builds FFT plans that run on the SIMD engine. Each function returns undefined if the plain engine has to take over.
 */

import type { FftPlan, Precision, RealFftPlan } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import type { Step } from "../steps.ts";
import { compile } from "../wasm/compile.ts";
import { defineComplexFft, layOutRealFft } from "./transforms.ts";

export function simdFft(
  size: number,
  steps: Step[],
  transposed: Step[],
  precision: Precision,
): FftPlan<FloatArray> | undefined {
  return compile(precision, (program) => {
    const fft = defineComplexFft(program, steps, transposed);
    if (!fft) return undefined;
    return ({ floats, kernel }) => ({
      size,
      re: floats(fft.data.address, size),
      im: floats(fft.data.imAddress, size),
      forward: kernel(fft.forward),
      inverse: kernel(fft.inverse),
    });
  });
}

export function simdRealFft(size: number, steps: Step[], precision: Precision): RealFftPlan<FloatArray> | undefined {
  return compile(precision, (program) => {
    const fft = layOutRealFft(program, steps);
    if (!fft) return undefined;
    const [forward, inverse] = [fft.defineForward(), fft.defineInverse()];
    return ({ floats, kernel }) => ({
      size,
      samples: floats(fft.samples.address, size),
      re: floats(fft.spectrum.address, size / 2 + 1),
      im: floats(fft.spectrum.imAddress, size / 2 + 1),
      forward: kernel(forward),
      inverse: kernel(inverse),
    });
  });
}
