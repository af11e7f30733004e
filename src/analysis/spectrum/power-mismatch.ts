/**
 * Detects a power mismatch: a difference between the power in Welch's estimate and the power of the samples. It arises
 * because the frames weight samples unevenly, and because very low frequencies merge with 0 Hz.
 */

/** The mean square of the samples, and the square of their DC offset. */
export interface SamplePower {
  readonly meanSquare: number;
  readonly offsetSquare: number;
}

export interface PowerMismatch {
  /**
   * `slow` means sound below `resolvedHz`. `edge` means sound that the frames give too little weight, and `middle` too
   * much.
   */
  readonly cause: "slow" | "edge" | "middle";
  /** The signal's power relative to the power in the bins above `resolvedHz`. */
  readonly db: number;
  readonly resolvedHz: number;
}

const MAX_DB = 1;
/** The lowest resolved frequency, in noise bandwidths. The main lobe of a DC offset ends below it. */
const RESOLVED = 2;
/** Sound below this fraction of the mean square is only the rounding error of a DC offset. */
const ROUNDING = 1e-9;

/**
 * Returns undefined if the spectrum is within 1 dB of the samples. `power` must have no corrections, and each value
 * covers `widthHz` of noise.
 */
export function powerMismatchOf(
  power: Float64Array,
  { binHz, widthHz, noiseBandwidthHz }: Record<"binHz" | "widthHz" | "noiseBandwidthHz", number>,
  { meanSquare, offsetSquare }: SamplePower,
): PowerMismatch | undefined {
  const first = Math.ceil((RESOLVED * noiseBandwidthHz) / binHz - 1e-6);
  let [low, resolved] = [0, 0];
  for (let bin = 0; bin < Math.min(first, power.length); bin++) low += power[bin];
  for (let bin = first; bin < power.length; bin++) resolved += power[bin];
  const toMeanSquare = binHz / widthHz / 2;
  const sound = meanSquare - offsetSquare;
  const db = 10 * Math.log10(sound / (toMeanSquare * resolved));
  if (!(sound > ROUNDING * meanSquare + 1e-30 && Math.abs(db) > MAX_DB)) return undefined;
  const resolvedHz = first * binHz;
  // The side lobes of a large DC offset also add power, which is not reported.
  if (db < 0) return offsetSquare < sound ? { cause: "middle", db, resolvedHz } : undefined;
  const isSlow = toMeanSquare * low - offsetSquare > (sound - toMeanSquare * resolved) / 2;
  return { cause: isSlow ? "slow" : "edge", db, resolvedHz };
}
