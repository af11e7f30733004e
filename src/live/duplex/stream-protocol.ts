import type { Block } from "../../dsp/block.ts";
import type { ChannelSelection } from "../../dsp/channels.ts";
import { ByteReader } from "../../formats/audio/byte-reader.ts";
import type { GeneratorSettings } from "../../signals/generator.ts";
import type { MonitorMode } from "../graph/signal-graph.ts";
import type { Input } from "../input.ts";

/** The stream from the host to the page: pieces of sound, the marks between them, and news, in their order. */

export type StreamEvent =
  | {
      readonly kind: "opened";
      /** What the page steers the stream by. */
      readonly id: string;
      readonly name: string;
      readonly input: Omit<Input, "ring">;
      readonly caveats: readonly string[];
    }
  | ({ readonly kind: "status" } & DuplexStatus)
  | { readonly kind: "fault"; readonly reason: "unplugged" | "failed"; readonly message: string };

export interface DuplexStatus {
  /** What the input has delivered, and lost at places that are not known. */
  readonly frames: number;
  readonly lost: number;
  /** What changes the input's samples now. */
  readonly caveats: readonly string[];
  /** The share of the time that the processing takes. */
  readonly load: number;
  /** Absent while nothing is played. */
  readonly output?: {
    readonly label: string;
    /** From the input to the output, without the filter's own delay. */
    readonly latencySeconds: number;
    /** Zero where the two are on one clock. */
    readonly driftPpm: number;
  };
  readonly underruns: number;
  /** The backlog that was not played. */
  readonly skipped: number;
  /** Why nothing is played. */
  readonly outputFault?: string;
  /** Set if the cause is feedback: a loop that was foreseen and refused, or a howl that was muted. */
  readonly feedback?: "refused" | "howled";
}

/** What the page asks of a running stream. */
export interface StreamControl {
  readonly hearing: MonitorMode;
  /** The output's label. Empty for the default. */
  readonly output: string;
  readonly routing: ChannelSelection;
  readonly generator: GeneratorSettings;
  readonly generatorOn: boolean;
}

export type Packet = { readonly block: Block } | { readonly mark: number } | { readonly news: StreamEvent };

const KIND = { block: 0, mark: 1, news: 2 } as const;
/** Two float64: the kind, and the frames, the mark or the length. */
const HEAD_BYTES = 16;

export function pack(parcel: Packet): Uint8Array {
  const [kind, value, body] =
    "block" in parcel
      ? [KIND.block, parcel.block[0].length, parcel.block]
      : "mark" in parcel
        ? [KIND.mark, parcel.mark, []]
        : textParts(JSON.stringify(parcel.news));
  const bytes = new Uint8Array(body.reduce((sum, part) => sum + part.byteLength, HEAD_BYTES));
  let at = 0;
  for (const part of [Float64Array.of(kind, value), ...body]) {
    bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += part.byteLength;
  }
  return bytes;
}

const textParts = (text: string): [number, number, Uint16Array[]] => [
  KIND.news,
  text.length,
  [Uint16Array.from({ length: text.length }, (_, at) => text.charCodeAt(at))],
];

/** It ends where the stream does, even within a parcel. */
export async function* unpack(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Packet> {
  const reader = new ByteReader(chunks);
  const next = async (length: number) => {
    const bytes = await reader.read(length);
    return bytes.length === length ? bytes.slice().buffer : undefined;
  };
  let channelCount = 0;
  for (let head = await next(HEAD_BYTES); head; head = await next(HEAD_BYTES)) {
    const [kind, value] = new Float64Array(head);
    const body = await next(kind === KIND.mark ? 0 : kind === KIND.news ? 2 * value : 4 * value * channelCount);
    if (body === undefined) return;
    if (kind === KIND.mark) yield { mark: value };
    else if (kind === KIND.block)
      yield {
        block: Array.from({ length: channelCount }, (_, place) => new Float32Array(body, 4 * value * place, value)),
      };
    else {
      const news: StreamEvent = JSON.parse(String.fromCharCode(...new Uint16Array(body)));
      if (news.kind === "opened") channelCount = news.input.channels.length;
      yield { news };
    }
  }
}
