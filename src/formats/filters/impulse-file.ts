import { type ImpulseFilter, MAX_TAPS } from "../../filter/filter.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { type ByteSource, openAudioFile, readAllChannels } from "../audio/audio-file.ts";

/** Reads an audio file as an impulse response. */
export async function readImpulse(source: ByteSource, warn: Warn): Promise<ImpulseFilter> {
  const { name } = source;
  const file = await openAudioFile(source, warn);
  const { frames, sampleRate } = file.info;
  const channels = frames > MAX_TAPS ? undefined : await readAllChannels(file, MAX_TAPS);
  if (!channels || channels[0].length > MAX_TAPS)
    throw new InputError(`${name} has more than ${MAX_TAPS} taps, which is the maximum. Shorten it.`);
  const invalidIndex = Math.max(...channels.map((taps) => taps.findIndex((tap) => !Number.isFinite(tap))));
  if (invalidIndex >= 0) throw new InputError(`${name}: tap ${invalidIndex} is not a finite number. Export it again.`);
  return { kind: "impulse", channels, sampleRate };
}
