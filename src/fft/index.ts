export { convolve } from "./convolve.ts";
export type { FftPlan, RealFftPlan } from "./plan.ts";
export { type FftOptions, planFft, planRealFft, type RealFftOptions } from "./transform.ts";
