/** The options that `analyze` and `record` share, and the settings that the analysis core needs for them. */

import type { Calibration, Weighting } from "../analysis/corrections.ts";
import type { MeterOptions } from "../analysis/meters/meters.ts";
import { type BandRange, LOWEST_BAND_HZ } from "../analysis/spectrum/bands.ts";
import { type FrameSettings, resolveFrameSettings, type SpectrumOptions } from "../analysis/spectrum/options.ts";
import { InputError } from "../input-error.ts";
import { checkRange, RANGES } from "../option-ranges.ts";

export interface AnalysisOptions extends Omit<SpectrumOptions, "sampleRate"> {
  /** The number of bands per octave. */
  readonly bands?: number;
  /** The frequency range of the bands and the distortion, in Hz. */
  readonly from?: number;
  readonly to?: number;
  readonly weighting?: Weighting;
  readonly calibration?: Calibration;
  /** The offset from dBFS to dB SPL. */
  readonly splOffset?: number;
  /** By default, the sound level meter runs if there is a weighting or an SPL offset. */
  readonly soundLevel?: boolean;
  readonly distortion?: boolean;
  /** Measures loudness and true peak. */
  readonly loudness?: boolean;
  /** Keeps ten readings a second of the sound level, and of the loudness if that is measured. */
  readonly history?: boolean;
}

/** Fills in the defaults and chooses the meters. Throws an InputError for a bad option. */
export function planAnalysis(options: AnalysisOptions): { frame: FrameSettings; meters: MeterOptions } {
  const { bands, weighting, calibration, splOffset, distortion, loudness } = options;
  const { soundLevel = (weighting ?? splOffset) !== undefined } = options;
  checkRange("number of bands per octave", bands, RANGES.bandsPerOctave);
  checkRange("SPL offset", splOffset, RANGES.splOffset);
  const corrections = { weighting, calibration, splOffsetDb: splOffset };
  const history = options.history ? { historySeconds: Number.POSITIVE_INFINITY } : undefined;
  const { fromHz, toHz } = frequencyRange(options);
  return {
    frame: { ...resolveFrameSettings(options), corrections },
    meters: {
      soundLevel: soundLevel || history ? { ...corrections, ...history } : undefined,
      loudness: loudness ? { ...history } : undefined,
      truePeak: loudness || undefined,
      distortion: distortion ? { fromHz: fromHz === undefined ? undefined : Math.max(1, fromHz), toHz } : undefined,
      bands: bands ? { perOctave: bands, corrections, fromHz, toHz } : undefined,
    },
  };
}

/** Throws an InputError if the range is empty. */
export function frequencyRange({ from, to }: Pick<AnalysisOptions, "from" | "to">): BandRange {
  if (to !== undefined && (from ?? 0) >= to)
    throw new InputError(`--from ${from ?? 0} is not below --to ${to}. Swap them.`);
  // A range that ends below the default start of 20 Hz starts at the lowest band instead.
  return { fromHz: from ?? (to !== undefined && to <= 20 ? LOWEST_BAND_HZ : undefined), toHz: to };
}
