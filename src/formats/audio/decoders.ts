/** Wraps the libraries that decode FLAC, MP3, Ogg Vorbis and Opus. Each library is loaded when it is first needed. */

import type { Block } from "../../dsp/block.ts";
import type { Codec } from "./file-kinds.ts";
import { rescale } from "./rescale-kernel.ts";

export interface DecodedAudio {
  readonly channelData: Block;
  readonly sampleRate: number;
  readonly bitDepth?: number;
  /** Each error means that some audio is missing. */
  readonly errors?: readonly unknown[];
  /** True if frames are missing after this audio. */
  readonly endsInGap?: boolean;
  /** True if the decoder threw an error. */
  readonly failed?: boolean;
}

/** Consecutive FLAC or MP3 frames that can be decoded independently of the rest of their file. */
export interface FrameBatch {
  readonly codec: Codec;
  /** Earlier bytes on which the frames depend. They are decoded first, and their audio is discarded. */
  readonly preRoll?: Uint8Array;
  /** MP3 frames are concatenated into a single array. */
  readonly frames: readonly Uint8Array[];
  /** True if frames are missing after this batch. */
  readonly endsInGap?: boolean;
}

/** Decodes several batches in parallel on other threads. */
export interface DecoderPool {
  readonly maxPendingBatches: number;
  decode(batch: FrameBatch): Promise<DecodedAudio>;
}

interface Decoder {
  decode(bytes: Uint8Array): DecodedAudio;
  /** Decodes frames that are already split, which bypasses the FLAC decoder's slow search for frames. */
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

/**
 * Decodes a stream that comes as chunks of bytes of any length, or as batches in order. After a gap, it starts a new
 * decoder.
 */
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

/** Yields the batches' audio in order, while later batches are still being decoded. */
export async function* decodeInPool(
  batches: AsyncIterable<FrameBatch>,
  pool: DecoderPool,
): AsyncGenerator<DecodedAudio> {
  const started: Promise<DecodedAudio>[] = [];
  for await (const batch of batches)
    if (started.push(pool.decode(batch)) >= pool.maxPendingBatches) yield* started.splice(0, 1);
  yield* started;
}

/** Decodes one batch with a new decoder, since a used decoder would mistake the jump to this batch for damage. */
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

/**
 * Corrects the FLAC decoder's scale. The decoder divides by the largest sample value, which is one step below full
 * scale. At 8 bits the error is 0.07 dB.
 */
function correctFlacScale(codec: Codec, decoded: DecodedAudio): DecodedAudio {
  const { channelData, bitDepth = 32 } = decoded;
  const fullScale = 2 ** (bitDepth - 1);
  if (codec === "FLAC" && bitDepth <= 24) for (const samples of channelData) rescale(samples, fullScale - 1, fullScale);
  return decoded;
}

/**
 * Runs `decode` with console.error silenced, because the FLAC and MP3 decoders print the errors that they also return.
 */
async function decodeQuietly(decode: () => DecodedAudio | Promise<DecodedAudio> | undefined): Promise<DecodedAudio> {
  const { console } = globalThis as unknown as { console: { error(): void } };
  const { error } = console;
  console.error = () => {};
  const decoded = (async () => (await decode()) ?? NO_AUDIO)();
  console.error = error;
  return decoded.catch(() => ({ ...NO_AUDIO, failed: true }));
}
