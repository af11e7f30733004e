/** Whether Welch's estimate holds the signal's power. Its frames weigh samples unevenly, and 0 Hz swallows slow sound. */

/** Mean squares of the samples: all, and their offset's alone. */
export interface SamplePower {
  readonly meanSquare: number;
  readonly offsetSquare: number;
}

export interface Shortfall {
  /** `slow` sound lies below `resolvedHz`. `edge` sound lies where the frames give it too little weight, and `middle` too much. */
  readonly cause: "slow" | "edge" | "middle";
  /** How much more power the signal has than the bins above `resolvedHz`. */
  readonly db: number;
  readonly resolvedHz: number;
}

const MAX_DB = 1;
/** In noise bandwidths. An offset's main lobe ends before this. */
const RESOLVED = 2;
/** Less than this share of the mean square is the rounding of an offset. */
const ROUNDING = 1e-9;

/** `power` has no corrections, and each of its values is for `widthHz` of noise. */
export function shortfallOf(
  power: Float64Array,
  { binHz, widthHz, noiseBandwidthHz }: Record<"binHz" | "widthHz" | "noiseBandwidthHz", number>,
  { meanSquare, offsetSquare }: SamplePower,
): Shortfall | undefined {
  const first = Math.ceil((RESOLVED * noiseBandwidthHz) / binHz - 1e-6);
  let [low, resolved] = [0, 0];
  for (let bin = 0; bin < Math.min(first, power.length); bin++) low += power[bin];
  for (let bin = first; bin < power.length; bin++) resolved += power[bin];
  const toMeanSquare = binHz / widthHz / 2;
  const sound = meanSquare - offsetSquare;
  const db = 10 * Math.log10(sound / (toMeanSquare * resolved));
  if (!(sound > ROUNDING * meanSquare + 1e-30 && Math.abs(db) > MAX_DB)) return undefined;
  const resolvedHz = first * binHz;
  // An offset's side lobes add power too.
  if (db < 0) return offsetSquare < sound ? { cause: "middle", db, resolvedHz } : undefined;
  const isSlow = toMeanSquare * low - offsetSquare > (sound - toMeanSquare * resolved) / 2;
  return { cause: isSlow ? "slow" : "edge", db, resolvedHz };
}
