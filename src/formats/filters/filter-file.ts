/** Reads any file that holds a filter. The format is detected from the file's content, never from its name. */

import { InputError } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../audio/file-kinds.ts";
import { decodeText, readText, readTextBytes } from "../text/lines.ts";
import { earglassFormatOf } from "../text/own-files.ts";
import { isComment } from "../text/table.ts";
import { isBiquadText, readBiquadText } from "./biquad-text.ts";
import { isEqText } from "./eq-lines.ts";
import { readEqText } from "./eq-text.ts";
import { readImpulse } from "./impulse-file.ts";
import type { FilterContext, LoadedFilter } from "./loaded-filter.ts";
import { readTapsText } from "./taps-text.ts";

const TRUE_STEREO =
  "For mono or stereo sound, the file's four channels are read as true stereo (L→L, L→R, R→L, R→R), not as Ambisonics.";

export async function readFilterFile(source: ByteSource, context: FilterContext = {}): Promise<LoadedFilter> {
  const { name, size } = source;
  if (size === 0) throw new InputError(`${name} is empty. Export or copy it again.`);
  if (isAudio(await source.read(0, Math.min(size, SIGNATURE_BYTES)))) {
    const notes = new Set<string>();
    const shape = await readImpulse(source, (warning) => notes.add(warning));
    if (shape.channels.length === 4) notes.add(TRUE_STEREO);
    return { filter: { name, shape, gainDb: 0 }, notes: [...notes] };
  }
  const bytes = await readTextBytes(source);
  const file = readText(bytes, name);
  const ownFormat = earglassFormatOf(file);
  if (ownFormat === "snapshot")
    throw new InputError(`${name} is a snapshot, not a filter. To design a filter from it, use earglass correct.`);
  // The schema of presets is loaded on demand, so that other filters do not wait for it.
  if (ownFormat === "filter")
    return (await import("./preset.ts")).readPresetFile(decodeText(bytes, name), name, context);
  if (isEqText(file)) return readEqText(file, context);
  if (isBiquadText(file)) return readBiquadText(file, context.biquadRate);
  if (!file.lines.some(({ text }) => /\d/.test(text)))
    throw new InputError(`${name} holds no numbers. Check that it is the right file, or export it again.`);
  if (file.lines.every(isComment))
    throw new InputError(
      `Every line of ${name} is a comment, so it holds no filter. Remove the # from the lines that should apply.`,
    );
  return readTapsText(file);
}
