import type { AudioFormat } from "../../dsp/channels.ts";
import type { ConvolverMemory } from "../../filter/convolver/convolver.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import type { MonitorMode, SignalGraph, SignalGraphConfig } from "../../live/graph/signal-graph.ts";
import type { RingMemory } from "../../live/ring/ring.ts";

/** What the thread that owns the devices is told, and what it answers. */

export type ThreadInput =
  | { readonly kind: "device"; readonly name: string }
  /** With `gather`, the programs that play on the output are moved into it. */
  | { readonly kind: "virtual"; readonly name: string; readonly channels?: number; readonly gather?: boolean }
  /** Another thread fills the ring, and marks its end. */
  | { readonly kind: "ring"; readonly ring: RingMemory; readonly format: AudioFormat; readonly name: string };

export interface OutputRouting {
  readonly hearing: MonitorMode;
  /** As `findDevice` takes it. */
  readonly output: string;
  readonly mix: SignalGraph["mix"];
  /** For each of the output's channels, the channel of the bridge that it plays. */
  readonly sources: readonly (number | undefined)[];
}

/** "open" is answered with "opened", and "plan" with "planned". Sound runs from "start". */
export type ThreadRequest =
  | { readonly kind: "open"; readonly input: ThreadInput; readonly output: string; readonly latencySeconds: number }
  | {
      readonly kind: "plan";
      readonly plan: Omit<SignalGraphConfig, "sampleRate" | "blockFrames">;
      readonly route: OutputRouting;
    }
  | { readonly kind: "start" }
  | { readonly kind: "route"; readonly route: OutputRouting }
  | { readonly kind: "stop" };

export interface Opened {
  readonly name: string;
  readonly format: AudioFormat;
  readonly caveats: readonly string[];
}

export type ThreadReport =
  | ({ readonly kind: "opened" } & Opened)
  | { readonly kind: "planned"; readonly convolver?: ConvolverMemory }
  | { readonly kind: "status"; readonly status: DuplexStatus }
  /** With `gone`, the device may come back. */
  | { readonly kind: "fault"; readonly message: string; readonly gone: boolean };
