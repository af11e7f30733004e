import type { AudioFormat } from "../../dsp/channels.ts";
import type { Source } from "../../live/audio-system.ts";
import type { Input } from "../../live/input.ts";

/** The node where a source's graph begins, in an audio context of its own that runs at the source's own rate. */
export interface SourceNode
  extends Pick<Source, "name" | "caveats" | "voiceProcessing" | "transport" | "lost$" | "deviceCounts" | "close">,
    Pick<Input, "trackTap"> {
  readonly context: AudioContext;
  readonly node: AudioNode;
  readonly format: AudioFormat;
  /** In seconds, as the browser reports it. */
  readonly inputLatencySeconds?: number;
  /** A file that plays beside a microphone, as the reference of a measurement. */
  readonly playback?: AudioNode;
  readonly gate?: Int32Array;
  /** True if the source may pick up what the speakers play. */
  readonly canFeedBack?: boolean;
}
