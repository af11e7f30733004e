import { type ImpulseFilter, MAX_TAPS } from "../../filter/filter.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { type ByteSource, openAudioFile, readAllChannels } from "../audio/audio-file.ts";

/** The limit on the taps of all channels together. A small compressed file can hold a great deal of silence. */
const MAX_TOTAL_TAPS = 2 ** 26;

/** Reads an audio file as an impulse response. */
export async function readImpulse(source: ByteSource, warn: Warn): Promise<ImpulseFilter> {
  const { name } = source;
  // A compressed file is decoded more than once, and reports its damage each time.
  const warnings = new Set<string>();
  const file = await openAudioFile(source, (warning) => warnings.add(warning));
  const { frames, sampleRate, channelNames } = file.info;
  const maxTaps = Math.min(MAX_TAPS, Math.floor(MAX_TOTAL_TAPS / channelNames.length));
  const channels = frames > maxTaps ? undefined : await readAllChannels(file, maxTaps);
  if (!channels || channels[0].length > maxTaps) {
    const scope = maxTaps < MAX_TAPS ? ` for ${channelNames.length} channels` : "";
    throw new InputError(
      `${name} has more than ${maxTaps} taps, which is the maximum${scope}. If it is an impulse response, shorten it.`,
    );
  }
  const invalidIndex = Math.max(...channels.map((taps) => taps.findIndex((tap) => !Number.isFinite(tap))));
  if (invalidIndex >= 0) throw new InputError(`${name}: tap ${invalidIndex} is not a finite number. Export it again.`);
  for (const warning of warnings) warn(warning);
  return { kind: "impulse", channels, sampleRate };
}
