import type { FloatArray } from "./roots.ts";

export type Precision = 32 | 64;
export type ArrayOf<Bits extends Precision> = Bits extends 64 ? Float64Array : Float32Array;

/** A complex transform, in place on `re` and `im`. Running it allocates nothing. */
export interface FftPlan<Values extends FloatArray = Float32Array> {
  readonly size: number;
  readonly re: Values;
  readonly im: Values;
  /** ω = e^(−2πi/N), unscaled, in natural order. */
  forward(): void;
  /** Undoes `forward`, and so divides by N. */
  inverse(): void;
}

/** A transform between N real samples and their ⌊N/2⌋ + 1 bins. Running it allocates nothing. */
export interface RealFftPlan<Values extends FloatArray = Float32Array> {
  readonly size: number;
  readonly samples: Values;
  readonly re: Values;
  readonly im: Values;
  /** From `samples` to `re` and `im`, unscaled. May overwrite `samples`. */
  forward(): void;
  /**
   * From `re` and `im` to `samples`, divided by N. May overwrite `re` and `im`.
   * The imaginary parts at 0 Hz and at half the sample rate are taken as zero.
   */
  inverse(): void;
}

/** Window, real FFT, squared magnitude and decibels, in one memory. Running it allocates nothing. */
export interface PowerSpectrumPlan {
  readonly samples: Float32Array;
  readonly power: Float32Array;
  readonly levels: Float32Array;
  /** power = |DFT(window · samples)|². Overwrites `samples` and `levels`. */
  transform(): void;
  /** levels = 10·log10(power), but no lower than the floor. */
  toDecibels(): void;
}

export function floatArray(precision: Precision, length: number): FloatArray {
  return precision === 32 ? new Float32Array(length) : new Float64Array(length);
}
