/** The libraries that decode FLAC, MP3, Ogg Vorbis and Opus. Each is loaded when it is first needed. */

import type { Block } from "../../dsp/block.ts";
import type { Codec } from "./file-kinds.ts";
import { rescale } from "./rescale-kernel.ts";

export interface DecodedAudio {
  readonly channelData: Block;
  readonly sampleRate: number;
  readonly bitDepth?: number;
  /** Each stands for sound that is missing. */
  readonly errors?: readonly unknown[];
  /** Frames are missing after these. */
  readonly endsInGap?: boolean;
  /** The decoder gave up. */
  readonly failed?: boolean;
}

/** Some frames of FLAC or MP3 that can be decoded apart from the rest of their file. */
export interface FrameBatch {
  readonly codec: Codec;
  /** Earlier bytes on which the frames depend. Their own sound is dropped. */
  readonly preRoll?: Uint8Array;
  /** Those of MP3 are in one piece. */
  readonly frames: readonly Uint8Array[];
  /** Whether frames are missing after these. */
  readonly endsInGap?: boolean;
}

/** A way to decode several runs at once, on other threads. */
export interface DecoderPool {
  readonly maxPendingBatches: number;
  decode(batch: FrameBatch): Promise<DecodedAudio>;
}

interface Decoder {
  decode(bytes: Uint8Array): DecodedAudio;
  /** It passes over the FLAC decoder's slow search for frames. */
  decodeFrames?(frames: readonly Uint8Array[]): DecodedAudio | Promise<DecodedAudio>;
  flush?(): DecodedAudio;
  free(): void;
}

const DECODERS: Record<Codec, () => Promise<{ decoder(): Promise<Decoder> }>> = {
  FLAC: () => import("@audio/decode-flac"),
  MP3: () => import("@audio/decode-mp3"),
  "Ogg Vorbis": () => import("@audio/decode-vorbis"),
  Opus: () => import("@audio/decode-opus"),
};

const NO_AUDIO: DecodedAudio = { channelData: [], sampleRate: 0 };

export const isCodec = (kind: string): kind is Codec => Object.hasOwn(DECODERS, kind);

/** A stream's bytes in pieces of any length, or its runs in their order. After a gap, a new decoder takes over. */
export async function* decodeSequentially(
  codec: Codec,
  chunks: AsyncIterable<Uint8Array | FrameBatch>,
): AsyncGenerator<DecodedAudio> {
  let decoder = await openDecoder(codec);
  try {
    for await (const chunk of chunks) {
      const decoded = await decodeWith(decoder, codec, chunk);
      yield decoded;
      if (!decoded.endsInGap) continue;
      decoder.free();
      decoder = await openDecoder(codec);
    }
    yield correctFlacScale(codec, await decodeQuietly(() => decoder.flush?.()));
  } finally {
    decoder.free();
  }
}

/** The runs' sound in their order, while later ones are being decoded. */
export async function* decodeInPool(
  batches: AsyncIterable<FrameBatch>,
  pool: DecoderPool,
): AsyncGenerator<DecodedAudio> {
  const started: Promise<DecodedAudio>[] = [];
  for await (const batch of batches)
    if (started.push(pool.decode(batch)) >= pool.maxPendingBatches) yield* started.splice(0, 1);
  yield* started;
}

/** With a new decoder, since a used one would take the jump to this run for damage. */
export async function decodeBatch(batch: FrameBatch): Promise<DecodedAudio> {
  const decoder = await openDecoder(batch.codec, batch.preRoll);
  return decodeWith(decoder, batch.codec, batch).finally(() => decoder.free());
}

async function openDecoder(codec: Codec, preRoll?: Uint8Array): Promise<Decoder> {
  const decoder = await (await DECODERS[codec]()).decoder();
  if (preRoll) await decodeQuietly(() => decoder.decode(preRoll));
  return decoder;
}

async function decodeWith(decoder: Decoder, codec: Codec, chunk: Uint8Array | FrameBatch): Promise<DecodedAudio> {
  if (chunk instanceof Uint8Array) return correctFlacScale(codec, await decodeQuietly(() => decoder.decode(chunk)));
  const { frames, endsInGap } = chunk;
  const decoded = await decodeQuietly(() =>
    codec === "FLAC" ? decoder.decodeFrames?.(frames) : decoder.decode(frames[0]),
  );
  return { ...correctFlacScale(codec, decoded), endsInGap };
}

/** The FLAC decoder divides by the largest sample, which is one step short of full scale: 0.07 dB at 8 bits. */
function correctFlacScale(codec: Codec, decoded: DecodedAudio): DecodedAudio {
  const { channelData, bitDepth = 32 } = decoded;
  const fullScale = 2 ** (bitDepth - 1);
  if (codec === "FLAC" && bitDepth <= 24) for (const samples of channelData) rescale(samples, fullScale - 1, fullScale);
  return decoded;
}

/** The FLAC and MP3 decoders print their errors as well as returning them. */
async function decodeQuietly(decode: () => DecodedAudio | Promise<DecodedAudio> | undefined): Promise<DecodedAudio> {
  const { console } = globalThis as unknown as { console: { error(): void } };
  const { error } = console;
  console.error = () => {};
  const decoded = (async () => (await decode()) ?? NO_AUDIO)();
  console.error = error;
  return decoded.catch(() => ({ ...NO_AUDIO, failed: true }));
}
