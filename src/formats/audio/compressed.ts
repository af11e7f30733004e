/** Decodes a stream of FLAC, MP3, Ogg Vorbis or Opus, and checks that no audio is missing. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { ascii, type ByteReader } from "./byte-reader.ts";
import { channelLayout, FLAC_MASKS } from "./channel-layouts.ts";
import { type DecodedAudio, type DecoderPool, decodeInPool, decodeSequentially, isCodec } from "./decoders.ts";
import { type Codec, detectFormat, SIGNATURE_BYTES } from "./file-kinds.ts";
import { flacBatches } from "./flac-frames.ts";
import { flacChannelMask, flacLength, isMpeg1, readMp3Info } from "./metadata.ts";
import { MP3_BATCH_FRAMES, mp3Batches } from "./mp3-batches.ts";
import { isFreeFormat, seekFirstFrame } from "./mp3-frames.ts";
import { pagesOfLink, preSkipOf } from "./ogg.ts";

export interface DecodedBlock {
  readonly block: Block;
  readonly format: AudioFormat;
}

/** The decoder is fed small chunks, because a few bytes of silence can decode to very many samples. */
const FEED_BYTES = 1 << 14;
/**
 * The size of a batch, in bytes or in samples. A batch for another thread is long enough to be worth a decoder of its
 * own.
 */
const FLAC_BATCH_SIZE = { sequential: 1 << 16, pool: 1 << 20 };
/** This is enough for a file's header and its comments. */
const START_BYTES = 1 << 13;
const OPUS_FAMILY_AT = 46;

/**
 * Yields the decoded blocks. No block is empty, and all have the same format. If audio is missing, it warns at the end.
 */
export async function* decodeStream(
  reader: ByteReader,
  codec: Codec,
  name: string,
  warn: Warn,
  pool?: DecoderPool,
): AsyncGenerator<DecodedBlock> {
  let format: AudioFormat | undefined;
  let [frames, isComplete] = [0, true];
  for (let kind: string = codec; isCodec(kind); ) {
    const link = decodeLink(reader, kind, name, pool);
    try {
      for (;;) {
        const { done, value } = await link.next();
        if (done) {
          isComplete &&= value;
          break;
        }
        format ??= value.format;
        if (value.format.sampleRate !== format.sampleRate || value.block.length !== format.channelNames.length)
          throw new InputError(
            `${name} changes its sample rate or its number of channels partway through. Split it, or convert it to WAV.`,
          );
        frames += value.block[0].length;
        yield { block: value.block, format };
      }
    } finally {
      await link.return(true);
    }
    const next = await reader.peek(SIGNATURE_BYTES);
    kind = next.length > 0 ? detectFormat(next, name) : "";
  }
  if (format === undefined) throw damagedError(name, codec);
  if (!isComplete) warn(`${name} is cut short or damaged: sound is missing, and only ${frames} samples could be read.`);
}

const damagedError = (name: string, codec: Codec) =>
  new InputError(`${name} is damaged, or only starts like ${codec}. Copy or export it again.`);

/**
 * Decodes one link, which is a whole file or one of several concatenated files, as in a chained Ogg file. Returns true
 * if no audio was missing.
 */
async function* decodeLink(
  reader: ByteReader,
  codec: Codec,
  name: string,
  pool?: DecoderPool,
): AsyncGenerator<DecodedBlock, boolean> {
  if (codec === "MP3") await seekFirstFrame(reader);
  const start = (await reader.peek(START_BYTES)).slice();
  const mp3 = codec === "MP3" ? readMp3Info(start) : undefined;
  const ogg = ascii(start.subarray(0, 4)) === "OggS" ? { granule: 0, closed: false } : undefined;
  const chunks = ogg
    ? decodeSequentially(codec, pagesOfLink(reader, ogg))
    : mp3
      ? decodeMp3(reader, start, pool)
      : decodeFlac(reader, pool);

  let format: AudioFormat | undefined;
  let [frames, errors, hasGap] = [0, 0, false];
  for await (const decoded of chunks) {
    if (decoded.failed) throw damagedError(name, codec);
    errors += decoded.errors?.length ?? 0;
    hasGap ||= decoded.endsInGap === true;
    if (!decoded.channelData[0]?.length) continue;
    const chunk = mp3?.mono ? asMono(decoded) : decoded;
    if (chunk.sampleRate !== format?.sampleRate) format = formatOfDecoded(chunk, codec, start);
    frames += chunk.channelData[0].length;
    yield { block: chunk.channelData, format };
  }
  const declared = flacLength(start) ?? (ogg ? ogg.granule - preSkipOf(start) : mp3?.minFrames);
  // The length that an MP3 file states is too rough to reveal a small gap, so for MP3 any gap counts as missing audio.
  if (ogg?.closed === false || (mp3 && hasGap)) return false;
  return declared === undefined ? errors === 0 && !hasGap : frames >= declared;
}

const decodeFlac = (reader: ByteReader, pool?: DecoderPool) =>
  pool
    ? decodeInPool(flacBatches(reader, FLAC_BATCH_SIZE.pool), pool)
    : decodeSequentially("FLAC", flacBatches(reader, FLAC_BATCH_SIZE.sequential));

function decodeMp3(reader: ByteReader, start: Uint8Array, pool?: DecoderPool): AsyncGenerator<DecodedAudio> {
  if (isFreeFormat(start)) return decodeSequentially("MP3", bytesToEnd(reader));
  return pool && isMpeg1(start)
    ? decodeInPool(mp3Batches(reader, MP3_BATCH_FRAMES.pool), pool)
    : decodeSequentially("MP3", mp3Batches(reader, MP3_BATCH_FRAMES.sequential));
}

async function* bytesToEnd(reader: ByteReader): AsyncGenerator<Uint8Array> {
  while ((await reader.peek(1)).length > 0) yield (await reader.readUnits(1, FEED_BYTES)).slice();
}

function formatOfDecoded(decoded: DecodedAudio, codec: Codec, start: Uint8Array): AudioFormat {
  const { sampleRate, bitDepth = 16 } = decoded;
  const { length } = decoded.channelData;
  if (codec === "FLAC") {
    const fullScale = bitDepth < 16 ? 1 - 2 ** (1 - bitDepth) : undefined;
    return {
      sampleRate,
      ...channelLayout(length, flacChannelMask(start) ?? FLAC_MASKS[length]),
      fullScale,
    };
  }
  // Opus's channel mapping families above 1 are Ambisonics, or do not name any loudspeakers.
  const hasSpeakerLayout = codec !== "Opus" || start[OPUS_FAMILY_AT] <= 1;
  return { sampleRate, ...channelLayout(length, hasSpeakerLayout ? FLAC_MASKS[length] : 0) };
}

/** Returns one channel if both are equal, because the MP3 decoder outputs mono as two equal channels. */
function asMono(chunk: DecodedAudio): DecodedAudio {
  const [left, right] = chunk.channelData;
  return left.every((sample, n) => sample === right[n]) ? { ...chunk, channelData: [left] } : chunk;
}
