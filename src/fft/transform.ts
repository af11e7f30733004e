/** Plans an FFT: a size and options give a formula, the formula gives steps, and an engine runs the steps. */

import { type DftType, dft } from "./formula.ts";
import { oddRealFft } from "./odd-real.ts";
import { plainFft, plainRealFft } from "./plain/plans.ts";
import type { ArrayOf, FftPlan, Precision, RealFftPlan } from "./plan.ts";
import { type Algorithm, checkSizeAndAlgorithm, planFormula } from "./planner.ts";
import type { ComplexArray, FloatArray } from "./roots.ts";
import { simdFft, simdRealFft } from "./simd/plans.ts";
import { type Step, toSteps } from "./steps.ts";

export interface RealFftOptions<Bits extends Precision = Precision> {
  /** 32 (the default) for Float32Array, 64 for Float64Array. */
  readonly precision?: Bits;
  /** "auto" (the default) is the fastest for any size. */
  readonly algorithm?: Algorithm;
}

export interface FftOptions<Bits extends Precision = Precision> extends RealFftOptions<Bits> {
  /** 1 (the default): ω^(kn). 2: ω^(k(n+½)). 3: ω^((k+½)n). 4: ω^((k+½)(n+½)). */
  readonly type?: DftType;
}

const TRANSPOSED_TYPE = { 1: 1, 2: 3, 3: 2, 4: 4 } as const;

/** Plans a complex FFT of any size from 1 to 2^22. Throws a RangeError if the options do not suit the size. */
export function planFft<Bits extends Precision = 32>(size: number, options?: FftOptions<Bits>): FftPlan<ArrayOf<Bits>>;
export function planFft(size: number, options: FftOptions = {}): FftPlan<FloatArray> {
  const { precision = 32, type = 1, algorithm = "auto" } = options;
  checkOptions(size, algorithm, precision);
  if (![1, 2, 3, 4].includes(type)) throw new RangeError(`${type} is not a DFT type. Use the number 1, 2, 3 or 4.`);
  return complexFft(size, type, algorithm, precision);
}

/** Plans a real FFT of any size from 1 to 2^22. Throws a RangeError if the options do not suit the size. */
export function planRealFft<Bits extends Precision = 32>(
  size: number,
  options?: RealFftOptions<Bits>,
): RealFftPlan<ArrayOf<Bits>>;
export function planRealFft(size: number, options: RealFftOptions = {}): RealFftPlan<FloatArray> {
  const { precision = 32, algorithm = "auto" } = options;
  checkOptions(size, algorithm, precision);
  if (size % 2 === 1) return oddRealFft(complexFft(size, 1, algorithm, precision), precision);
  const steps = planSteps(size / 2, 1, algorithm);
  return (usesSimd(algorithm) && simdRealFft(size, steps, precision)) || plainRealFft(size, steps, precision);
}

export function planSteps(size: number, type: DftType, algorithm: Algorithm): Step[] {
  return toSteps(planFormula(dft(size, type), algorithm), exactTransform);
}

/** The textbook algorithms always run as TypeScript, so that they can be read and stepped through in a debugger. */
export const usesSimd = (algorithm: Algorithm): boolean => algorithm === "auto" || algorithm === "bluestein";

function complexFft(size: number, type: DftType, algorithm: Algorithm, precision: Precision): FftPlan<FloatArray> {
  const steps = planSteps(size, type, algorithm);
  const transposed = TRANSPOSED_TYPE[type] === type ? steps : planSteps(size, TRANSPOSED_TYPE[type], algorithm);
  return (
    (usesSimd(algorithm) && simdFft(size, steps, transposed, precision)) || plainFft(size, steps, transposed, precision)
  );
}

function exactTransform(size: number, fill: (input: ComplexArray) => void): ComplexArray {
  const fft = complexFft(size, 1, "auto", 64);
  fill(fft);
  fft.forward();
  return fft;
}

function checkOptions(size: number, algorithm: Algorithm, precision: Precision): void {
  checkSizeAndAlgorithm(size, algorithm);
  if (precision !== 32 && precision !== 64) {
    throw new RangeError(`${precision} is not a precision. Use the number 32 or 64.`);
  }
}
