/** What the page, its workers and its worklets say to each other. */

import type { FrameSettings } from "../analysis/spectrum/options.ts";
import type { Spectrogram } from "../analysis/spectrum/spectrogram.ts";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { Filter, Fir } from "../filter/filter.ts";
import type { FirResponse } from "../filter/response.ts";
import type { AudioFileInfo } from "../formats/audio/audio-file.ts";
import type { Health, LiveFrame, LiveSettings } from "./analysis/live-analysis.ts";
import type { StreamEvent } from "./duplex/stream-protocol.ts";
import type { Input } from "./input.ts";
import type { JobEvent, JobRequest } from "./jobs/job.ts";
import type { CaptureOptions } from "./ring/capture.ts";
import type { RingMemory } from "./ring/ring.ts";

/** How often the analysis worker reports its health. */
export const HEALTH_MS = 250;

export type AnalysisRequest =
  | { readonly kind: "start"; readonly input: Input; readonly settings: LiveSettings }
  | { readonly kind: "configure"; readonly settings: LiveSettings }
  | { readonly kind: "reset" }
  | { readonly kind: "reset-clipping" }
  | { readonly kind: "filter-changed" }
  /** The device has lost so many more frames, at places that are not known. */
  | { readonly kind: "lost"; readonly frames: number }
  | { readonly kind: "start-job"; readonly id: number; readonly order: JobRequest }
  | { readonly kind: "end-job"; readonly id: number }
  | { readonly kind: "stop" }
  /** Answered once, as soon as there is something new to draw. */
  | { readonly kind: "frame" };

export type AnalysisReport =
  | { readonly kind: "frame"; readonly frame: LiveFrame }
  | { readonly kind: "health"; readonly health: Health }
  /** With no news, the job has ended. */
  | { readonly kind: "job"; readonly id: number; readonly news?: JobEvent };

/** A file that the user chose, or the one that the host serves. */
export interface FileReference {
  readonly name: string;
  readonly size: number;
  readonly content: string | { slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> } };
}

export type FileRequest =
  | { readonly kind: "open"; readonly file: FileReference }
  /** The file is resampled where that is not its own rate, and `seek` then counts at this one. */
  | { readonly kind: "feed"; readonly ring: RingMemory; readonly sampleRate: number }
  | { readonly kind: "seek"; readonly frame: number };

export type FileReport =
  | { readonly kind: "opened"; readonly info: AudioFileInfo }
  | { readonly kind: "flawed" }
  | { readonly kind: "failed"; readonly message: string };

export interface StreamRequest {
  readonly url: string;
  readonly ringSeconds: number;
}

export type StreamReport =
  Exclude<StreamEvent, { kind: "opened" }> | (StreamEvent & { kind: "opened"; ring: RingMemory });

/** Each is answered, in order. */
export type FilterRequest =
  | { readonly kind: "design"; readonly filter?: Filter; readonly sampleRate: number }
  /** A gain plays in place of the filter. */
  | { readonly kind: "bypass"; readonly gain?: number }
  | { readonly kind: "attach"; readonly memory?: ConvolverMemory };

export interface FilterReport extends Fir, FirResponse {
  /** In samples. */
  readonly delay: number;
  readonly silence: number;
}

export interface FilterAnswer {
  readonly report?: FilterReport;
  readonly fault?: string;
}

export interface OverviewRequest {
  readonly file: FileReference;
  readonly frame: FrameSettings;
}

export interface OverviewReport {
  readonly share: number;
  readonly spectrogram?: Spectrogram;
  readonly fault?: string;
}

export interface CaptureWorkletOptions extends CaptureOptions {
  /** Of each of its inputs. */
  readonly channelCounts: readonly number[];
}

export interface GeneratorOptions {
  readonly parameters: Float64Array;
  /** A loop of pink noise for the rate of the source. It is silent until pink noise is chosen. */
  readonly pink: Float32Array;
  /** For the generator as a source, which is analysed whether it goes to the speakers or not. */
  readonly alwaysOn?: boolean;
}
