import type { SpectrumSettings } from "./options.ts";
import type { Peak } from "./peaks.ts";
import type { PowerMismatch } from "./power-mismatch.ts";

export interface ChannelSpectrum {
  readonly name: string;
  /** The level of each bin. The levels, the maxima and the peaks all include the corrections. */
  readonly levels: Float32Array;
  /** The highest level of each bin in any one frame. */
  readonly maxima?: Float32Array;
  /** Present if the levels do not add up to the power of the samples. */
  readonly powerMismatch?: PowerMismatch;
  readonly peaks: readonly Peak[];
  /** The RMS and the peak of the samples, in dBFS. */
  readonly rms: number;
  readonly samplePeak: number;
  readonly clippedSamples: number;
}

export interface SpectrumReading {
  readonly settings: SpectrumSettings;
  readonly noiseBandwidthHz: number;
  /** The number of samples per channel, and the number of averaged FFT frames. */
  readonly frames: number;
  readonly averages: number;
  readonly channels: readonly ChannelSpectrum[];
}
