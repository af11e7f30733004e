import { MAX_TAPS } from "../../filter/filter.ts";
import type { Warn } from "../../input-error.ts";
import { audioKind } from "../../measure/audio-kind.ts";
import { type ByteSource, needsFfmpeg, openAudioFile, readAllChannels } from "../audio/audio-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../audio/file-kinds.ts";
import { importImpulseResponse } from "./impulse-response.ts";
import type { Snapshot } from "./schema.ts";
import { readSnapshotFile } from "./snapshot-file.ts";

/**
 * Reads a file that the user imports: a snapshot, a curve, or an impulse response with one snapshot for each channel.
 * Returns "recording" for other audio, which has to be analysed. A sweep is refused, with the command that measures it.
 */
export async function importSnapshots(source: ByteSource, note: Warn): Promise<Snapshot[] | "recording"> {
  const start = await source.read(0, Math.min(source.size, SIGNATURE_BYTES));
  if (!isAudio(start)) return [await readSnapshotFile(source, note)];
  return (await isRecording(source)) ? "recording" : importImpulseResponse(source, note);
}

async function isRecording(source: ByteSource): Promise<boolean> {
  if (await needsFfmpeg(source)) return true;
  const file = await openAudioFile(source, () => {});
  const { frames, sampleRate } = file.info;
  if (frames > MAX_TAPS) return true;
  const kind = audioKind(await readAllChannels(file, MAX_TAPS), sampleRate);
  return kind !== "impulse response" && kind !== "sweep";
}
