/** What the page and its workers say to each other. */

import type { AudioFileInfo } from "../../formats/audio-file.ts";
import type { Health, LiveFrame, LiveSettings } from "./live-analysis.ts";
import type { RingMemory } from "./ring.ts";

export type AnalysisRequest =
  | { readonly kind: "start"; readonly ring: RingMemory; readonly sampleRate: number; readonly settings: LiveSettings }
  | { readonly kind: "configure"; readonly settings: LiveSettings }
  | { readonly kind: "reset" }
  | { readonly kind: "reset-clipping" }
  /** Answered once, as soon as there is something new to draw. */
  | { readonly kind: "frame" };

export type AnalysisReport =
  { readonly kind: "frame"; readonly frame: LiveFrame } | { readonly kind: "health"; readonly health: Health };

/** A file that the user chose, or the one that the host serves. */
export interface FileReference {
  readonly name: string;
  readonly size: number;
  readonly content: string | { slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> } };
}

export type FileRequest =
  | { readonly kind: "open"; readonly file: FileReference }
  | { readonly kind: "feed"; readonly ring: RingMemory }
  | { readonly kind: "seek"; readonly frame: number };

export type FileReport =
  { readonly kind: "opened"; readonly info: AudioFileInfo } | { readonly kind: "failed"; readonly message: string };
