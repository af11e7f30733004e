import type { AudioFormat } from "../../dsp/channels.ts";
import type { Source } from "../../live/audio-system.ts";
import type { Input } from "../../live/input.ts";

/** The Web Audio node that delivers a source's samples, in its own context that runs at the source's sample rate. */
export interface SourceNode
  extends Pick<
      Source,
      "name" | "defaultName" | "caveats" | "voiceProcessing" | "transport" | "lost$" | "deviceCounts" | "close"
    >,
    Pick<Input, "trackTap"> {
  readonly context: AudioContext;
  readonly node: AudioNode;
  readonly format: AudioFormat;
  /** The input latency, as the browser reports it. */
  readonly inputLatencySeconds?: number;
  /** A file that plays beside a microphone, as the reference of a measurement. */
  readonly playback?: AudioNode;
  readonly playerStatus?: Int32Array;
  /** True if the source may pick up what the speakers play. */
  readonly canFeedBack?: boolean;
}
