import type { MeanSpectrum } from "../analysis/mean-spectrum.ts";
import { binFrequencies, type FrameSettings } from "../analysis/options.ts";
import type { Peak } from "../analysis/peaks.ts";

/** docs/command-line.md describes each field. */
export interface Snapshot {
  readonly format: "earglass-snapshot";
  readonly version: 1;
  readonly source: string;
  readonly sampleRate: number;
  readonly frames: number;
  readonly analysis: FrameSettings & { readonly averages: number };
  readonly frequencies: readonly number[];
  readonly channels: readonly {
    readonly rms: number;
    readonly samplePeak: number;
    readonly clippedSamples: number;
    readonly peaks: readonly Peak[];
    readonly levels: readonly number[];
  }[];
}

/** Levels are kept to 0.0001 dB, and the frequencies of peaks to 0.0001 Hz. */
const round = (value: number): number => Math.round(value * 1e4) / 1e4;

export function toSnapshot({ settings, averages, channels }: MeanSpectrum, source: string): Snapshot {
  const { sampleRate, ...frameSettings } = settings;
  return {
    format: "earglass-snapshot",
    version: 1,
    source,
    sampleRate,
    frames: channels[0].samples.count,
    analysis: { ...frameSettings, averages },
    frequencies: Array.from(binFrequencies(settings)),
    channels: channels.map(({ levels, peaks, samples }) => ({
      rms: round(samples.rmsDb),
      samplePeak: round(samples.peakDb),
      clippedSamples: samples.clipped,
      peaks: peaks.map(({ frequency, level }) => ({ frequency: round(frequency), level: round(level) })),
      levels: Array.from(levels, round),
    })),
  };
}
