import type { SpectrumSettings } from "./options.ts";
import type { Peak } from "./peaks.ts";
import type { Shortfall } from "./shortfall.ts";

export interface ChannelSpectrum {
  readonly name: string;
  /** With the corrections of the settings, as are the maxima and the peaks. */
  readonly levels: Float32Array;
  /** The highest that each bin has been in any one frame. */
  readonly maxima?: Float32Array;
  /** Where the levels do not hold the samples' power. */
  readonly shortfall?: Shortfall;
  readonly peaks: readonly Peak[];
  /** Of the samples, in dBFS. */
  readonly rms: number;
  readonly samplePeak: number;
  readonly clippedSamples: number;
}

export interface SpectrumReading {
  readonly settings: SpectrumSettings;
  readonly noiseBandwidthHz: number;
  /** How many samples of each channel went in, and how many FFT frames. */
  readonly frames: number;
  readonly averages: number;
  readonly channels: readonly ChannelSpectrum[];
}
