/** Plans on the tuned engine. Each is undefined where the portable engine has to take over. */

import type { FftPlan, Precision, RealFftPlan } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import type { Step } from "../steps.ts";
import { newProgram } from "../wasm/support.ts";
import { defineComplexFft, defineRealFft } from "./transforms.ts";

export function simdFft(
  size: number,
  steps: Step[],
  transposed: Step[],
  precision: Precision,
): FftPlan<FloatArray> | undefined {
  const program = newProgram(precision);
  const kernels = program && defineComplexFft(program, steps, transposed);
  const running = kernels && program.start();
  if (!running) return undefined;
  const { floats, kernel } = running;
  return {
    size,
    re: floats(kernels.data.address, size),
    im: floats(kernels.data.imAddress, size),
    forward: kernel(kernels.forward),
    inverse: kernel(kernels.inverse),
  };
}

export function simdRealFft(size: number, steps: Step[], precision: Precision): RealFftPlan<FloatArray> | undefined {
  const program = newProgram(precision);
  const kernels = program && defineRealFft(program, steps);
  const running = kernels && program.start();
  if (!running) return undefined;
  const { floats, kernel } = running;
  return {
    size,
    samples: floats(kernels.samples.address, size),
    re: floats(kernels.spectrum.address, size / 2 + 1),
    im: floats(kernels.spectrum.imAddress, size / 2 + 1),
    forward: kernel(kernels.forward),
    inverse: kernel(kernels.inverse),
  };
}
