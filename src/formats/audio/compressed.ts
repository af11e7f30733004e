/** FLAC, MP3, Ogg Vorbis and Opus. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { InputError, type Warn } from "../../input-error.ts";
import type { ByteReader } from "./byte-reader.ts";
import { ascii } from "./byte-reader.ts";
import { flacFrames, flacMask, isMpeg1, mp3Start } from "./containers.ts";
import { type DecodedAudio, type DecoderPool, decodeAtOnce, decodeInTurn, isCodec } from "./decoders.ts";
import type { Codec } from "./file-kinds.ts";
import { kindOf, SIGNATURE_BYTES } from "./file-kinds.ts";
import { flacBatches } from "./flac-frames.ts";
import { FLAC_MASKS, namesOfMask } from "./layouts.ts";
import { MP3_BATCH_FRAMES, mp3Batches } from "./mp3-batches.ts";
import { isFreeFormat, seekFirstFrame } from "./mp3-frames.ts";
import { pagesOfLink, preSkipOf } from "./ogg.ts";

/** Small, because a few bytes of silence can decode to a great deal. */
const FEED_BYTES = 1 << 14;
/** In bytes or in samples. A run for another thread is long enough to be worth a decoder of its own. */
const FLAC_RUN = { inTurn: 1 << 16, shared: 1 << 20 };
/** Enough for a header and its comments. */
const START_BYTES = 1 << 13;
const OPUS_FAMILY_AT = 46;

/** Every piece has samples, and all have the format of the first. Missing sound is warned of at the end. */
export async function* decodeStream(
  reader: ByteReader,
  codec: Codec,
  name: string,
  warn: Warn,
  shared?: DecoderPool,
): AsyncGenerator<{ block: Block; format: AudioFormat }> {
  let format: AudioFormat | undefined;
  let [frames, isWhole] = [0, true];
  for (let kind: string = codec; isCodec(kind); ) {
    const link = decodeLink(reader, kind, name, shared);
    try {
      for (;;) {
        const { done, value } = await link.next();
        if (done) {
          isWhole &&= value;
          break;
        }
        format ??= value.format;
        if (value.format.sampleRate !== format.sampleRate || value.block.length !== format.channelNames.length)
          throw new InputError(`${name} changes its rate or its channels on the way. Split it, or convert it to WAV.`);
        frames += value.block[0].length;
        yield { block: value.block, format };
      }
    } finally {
      await link.return(true);
    }
    const next = await reader.peek(SIGNATURE_BYTES);
    kind = next.length > 0 ? kindOf(next, name) : "";
  }
  if (format === undefined) throw damaged(name, codec);
  if (!isWhole) warn(`${name} is cut short or damaged: sound is missing, and ${frames} samples could be read.`);
}

const damaged = (name: string, codec: Codec) =>
  new InputError(`${name} is damaged, or is not ${codec} after all. Copy or export it again.`);

/** A whole file, or one of several that were joined, such as the links of a chained Ogg file. Returns whether nothing was missing. */
async function* decodeLink(
  reader: ByteReader,
  codec: Codec,
  name: string,
  shared?: DecoderPool,
): AsyncGenerator<{ block: Block; format: AudioFormat }, boolean> {
  if (codec === "MP3") await seekFirstFrame(reader);
  const start = (await reader.peek(START_BYTES)).slice();
  const mp3 = codec === "MP3" ? mp3Start(start) : undefined;
  const ogg = ascii(start.subarray(0, 4)) === "OggS" ? { granule: 0, closed: false } : undefined;
  const pieces = ogg
    ? decodeInTurn(codec, pagesOfLink(reader, ogg))
    : mp3
      ? decodeMp3(reader, start, shared)
      : decodeFlac(reader, shared);

  let format: AudioFormat | undefined;
  let [frames, errors, hasGap] = [0, 0, false];
  for await (const decoded of pieces) {
    if (decoded.failed) throw damaged(name, codec);
    errors += decoded.errors?.length ?? 0;
    hasGap ||= decoded.endsInGap === true;
    if (!decoded.channelData[0]?.length) continue;
    const piece = mp3?.mono ? asMono(decoded) : decoded;
    if (piece.sampleRate !== format?.sampleRate) format = formatOfDecoded(piece, codec, start);
    frames += piece.channelData[0].length;
    yield { block: piece.channelData, format };
  }
  const stated = flacFrames(start) ?? (ogg ? ogg.granule - preSkipOf(start) : mp3?.minFrames);
  // Only the length that an MP3 file states is too rough to show a small gap.
  if (ogg?.closed === false || (mp3 && hasGap)) return false;
  return stated === undefined ? errors === 0 && !hasGap : frames >= stated;
}

const decodeFlac = (reader: ByteReader, shared?: DecoderPool) =>
  shared
    ? decodeAtOnce(flacBatches(reader, FLAC_RUN.shared), shared)
    : decodeInTurn("FLAC", flacBatches(reader, FLAC_RUN.inTurn));

function decodeMp3(reader: ByteReader, start: Uint8Array, shared?: DecoderPool): AsyncGenerator<DecodedAudio> {
  if (isFreeFormat(start)) return decodeInTurn("MP3", bytesToEnd(reader));
  return shared && isMpeg1(start)
    ? decodeAtOnce(mp3Batches(reader, MP3_BATCH_FRAMES.shared), shared)
    : decodeInTurn("MP3", mp3Batches(reader, MP3_BATCH_FRAMES.inTurn));
}

async function* bytesToEnd(reader: ByteReader): AsyncGenerator<Uint8Array> {
  while ((await reader.peek(1)).length > 0) yield (await reader.readUnits(1, FEED_BYTES)).slice();
}

function formatOfDecoded(
  { sampleRate, bitDepth = 16, channelData: { length } }: DecodedAudio,
  codec: Codec,
  start: Uint8Array,
): AudioFormat {
  if (codec === "FLAC") {
    const fullScale = bitDepth < 16 ? 1 - 2 ** (1 - bitDepth) : undefined;
    return { sampleRate, channelNames: namesOfMask(length, flacMask(start) ?? FLAC_MASKS[length]), fullScale };
  }
  // Opus's other mapping families are Ambisonics, or state no loudspeakers.
  const placed = codec !== "Opus" || start[OPUS_FAMILY_AT] <= 1;
  return { sampleRate, channelNames: namesOfMask(length, placed ? FLAC_MASKS[length] : 0) };
}

/** The MP3 decoder gives mono as two equal channels. */
function asMono(piece: DecodedAudio): DecodedAudio {
  const [left, right] = piece.channelData;
  return left.every((sample, n) => sample === right[n]) ? { ...piece, channelData: [left] } : piece;
}
