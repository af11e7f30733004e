import type { FloatArray } from "./roots.ts";

export type Precision = 32 | 64;
export type ArrayOf<Bits extends Precision> = Bits extends 64 ? Float64Array : Float32Array;

/** A complex transform, in place on `re` and `im`. Running it allocates nothing. */
export interface FftPlan<Values extends FloatArray = Float32Array> {
  readonly size: number;
  readonly re: Values;
  readonly im: Values;
  /** Computes the DFT with ω = e^(−2πi/N). The result is unscaled and in natural order. */
  forward(): void;
  /** Undoes `forward`, which includes dividing by N. */
  inverse(): void;
}

/** A transform between N real samples and their ⌊N/2⌋ + 1 bins. Running it allocates nothing. */
export interface RealFftPlan<Values extends FloatArray = Float32Array> {
  readonly size: number;
  readonly samples: Values;
  readonly re: Values;
  readonly im: Values;
  /** Transforms `samples` into `re` and `im`, unscaled. It may overwrite `samples`. */
  forward(): void;
  /**
   * Transforms `re` and `im` into `samples`, and divides by N. It may overwrite `re` and `im`. The imaginary parts at 0
   * Hz and at half the sample rate are treated as zero.
   */
  inverse(): void;
}

/** Windows a frame, and computes its power spectrum and its levels in dB. Running it allocates nothing. */
export interface PowerSpectrumPlan {
  readonly samples: Float32Array;
  readonly power: Float32Array;
  readonly levels: Float32Array;
  /** Sets `power` to |DFT(window · samples)|². It overwrites `samples` and `levels`. */
  transform(): void;
  /** Sets `levels` to 10·log10(power), but no lower than the floor. */
  toDecibels(): void;
}

export function floatArray(precision: Precision, length: number): FloatArray {
  return precision === 32 ? new Float32Array(length) : new Float64Array(length);
}
