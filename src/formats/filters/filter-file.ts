/** Reads any file that holds a filter. The format is detected from the file's content, never from its name. */

import { InputError } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";
import { isAudio, SIGNATURE_BYTES } from "../audio/file-kinds.ts";
import { readTextFile } from "../text/lines.ts";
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
  if (size === 0) throw new InputError(`${name} is empty. Choose a file with a filter in it.`);
  if (isAudio(await source.read(0, Math.min(size, SIGNATURE_BYTES)))) {
    const notes = new Set<string>();
    const shape = await readImpulse(source, (warning) => notes.add(warning));
    if (shape.channels.length === 4) notes.add(TRUE_STEREO);
    return { filter: { name, shape, gainDb: 0 }, notes: [...notes] };
  }
  const file = await readTextFile(source);
  if (isEqText(file)) return readEqText(file, context);
  if (isBiquadText(file)) return readBiquadText(file, context.biquadRate);
  if (file.lines.length > 0 && file.lines.every(isComment))
    throw new InputError(
      `Every line of ${name} is a comment, so it holds no filter. Remove the # from the lines that should apply.`,
    );
  return readTapsText(file);
}
