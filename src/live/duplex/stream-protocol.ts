import type { Block } from "../../dsp/block.ts";
import type { ChannelSelection } from "../../dsp/channels.ts";
import { ByteReader } from "../../formats/audio/byte-reader.ts";
import type { GeneratorSettings } from "../../signals/generator.ts";
import type { MonitorMode } from "../graph/signal-graph.ts";
import type { Input } from "../input.ts";

/** The binary stream from the host to the page. It carries blocks of audio, ring marks and events, in order. */

export type StreamEvent =
  | {
      readonly kind: "opened";
      /** The id with which the page controls the stream. */
      readonly id: string;
      readonly name: string;
      readonly input: Omit<Input, "ring">;
      readonly caveats: readonly string[];
    }
  | ({ readonly kind: "status" } & DuplexStatus)
  | { readonly kind: "fault"; readonly reason: "unplugged" | "failed"; readonly message: string };

export interface DuplexStatus {
  /** The frames that the input has delivered, and those that it lost at unknown positions. */
  readonly frames: number;
  readonly lost: number;
  /** Anything that alters the input's samples at present. */
  readonly caveats: readonly string[];
  /** The fraction of real time that the processing takes. */
  readonly load: number;
  /** Absent while nothing is played. */
  readonly output?: {
    readonly label: string;
    /** The latency from the input to the output, without the filter's own delay. */
    readonly latencySeconds: number;
    /** The clock drift, which is zero if both devices share a clock. */
    readonly driftPpm: number;
  };
  readonly underruns: number;
  /** Why nothing is played. */
  readonly outputFault?: string;
  /** Set if the cause is feedback: a loop that was foreseen and refused, or a howl that was muted. */
  readonly feedback?: "refused" | "howled";
}

/** The settings that the page sends to a running stream. */
export interface StreamControl {
  readonly monitorMode: MonitorMode;
  /** The output's label, or an empty string for the default output. */
  readonly output: string;
  readonly routing: ChannelSelection;
  readonly generator: GeneratorSettings;
  readonly generatorOn: boolean;
}

export type Packet = { readonly block: Block } | { readonly mark: number } | { readonly event: StreamEvent };

const KIND = { block: 0, mark: 1, event: 2 } as const;
/** A packet's header is two float64: its kind, and then the number of frames, the mark or the length of the text. */
const HEADER_BYTES = 16;

export function pack(packet: Packet): Uint8Array {
  const [kind, value, body] =
    "block" in packet
      ? [KIND.block, packet.block[0].length, packet.block]
      : "mark" in packet
        ? [KIND.mark, packet.mark, []]
        : textParts(JSON.stringify(packet.event));
  const bytes = new Uint8Array(body.reduce((sum, part) => sum + part.byteLength, HEADER_BYTES));
  let offset = 0;
  for (const part of [Float64Array.of(kind, value), ...body]) {
    bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), offset);
    offset += part.byteLength;
  }
  return bytes;
}

const textParts = (text: string): [number, number, Uint16Array[]] => [
  KIND.event,
  text.length,
  [Uint16Array.from({ length: text.length }, (_, offset) => text.charCodeAt(offset))],
];

/** Yields the packets of a stream. If the stream ends within a packet, that packet is discarded. */
export async function* unpack(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Packet> {
  const reader = new ByteReader(chunks);
  const next = async (length: number) => {
    const bytes = await reader.read(length);
    return bytes.length === length ? bytes.slice().buffer : undefined;
  };
  let channelCount = 0;
  for (let header = await next(HEADER_BYTES); header; header = await next(HEADER_BYTES)) {
    const [kind, value] = new Float64Array(header);
    const body = await next(kind === KIND.mark ? 0 : kind === KIND.event ? 2 * value : 4 * value * channelCount);
    if (body === undefined) return;
    if (kind === KIND.mark) yield { mark: value };
    else if (kind === KIND.block)
      yield {
        block: Array.from({ length: channelCount }, (_, channel) => new Float32Array(body, 4 * value * channel, value)),
      };
    else {
      const event: StreamEvent = JSON.parse(String.fromCharCode(...new Uint16Array(body)));
      if (event.kind === "opened") channelCount = event.input.channels.length;
      yield { event };
    }
  }
}
