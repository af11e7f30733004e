import type { MeterOptions, Readings } from "../../analysis/meters/meters.ts";
import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import type { Spectrogram } from "../../analysis/spectrum/spectrogram.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import type { AudioInput } from "../../devices/audio-input.ts";

/** What is to be measured. This and the findings are plain data, which can pass between threads. */
export interface FileAnalysisRequest {
  readonly path: string;
  readonly frame: FrameSettings;
  readonly meters?: MeterOptions;
  readonly midSide?: boolean;
  readonly seconds?: number;
  readonly spectrogram?: boolean;
}

export interface FileAnalysis extends Pick<AudioInput, "name" | "losses"> {
  readonly mean: SpectrumReading;
  readonly invalidSamples: number;
  readonly readings: Readings;
  readonly spectrogram?: Spectrogram;
}
