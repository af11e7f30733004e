/** Reads and writes presets. A preset is a named filter in the library folder. */

import * as v from "valibot";
import { InputError } from "../../input-error.ts";
import { readImpulse } from "./impulse-file.ts";
import type { FilterContext, LoadedFilter } from "./loaded-filter.ts";
import { type StoredFilter, StoredFilterSchema, withTaps } from "./stored-filter.ts";

const FORMAT = "earglass-filter";

const PresetSchema = v.pipe(
  v.string(),
  v.trim(),
  v.parseJson(),
  v.object({ format: v.literal(FORMAT), version: v.literal(1), filter: StoredFilterSchema }),
);

export interface Preset {
  readonly id: string;
  /** Absent if the file is damaged, or was written by a newer version of Earglass. */
  readonly filter?: StoredFilter;
}

export function parsePreset(text: string): StoredFilter | undefined {
  const result = v.safeParse(PresetSchema, text);
  return result.success ? result.output.filter : undefined;
}

/** Reads a preset's file as a filter. Its impulse responses are the WAV files that lie beside it in the library. */
export async function readPresetFile(text: string, name: string, { open }: FilterContext): Promise<LoadedFilter> {
  const stored = parsePreset(text);
  if (stored === undefined)
    throw new InputError(
      `${name} is a damaged preset, or is from a newer Earglass. Save it again, or update Earglass.`,
    );
  const notes: string[] = [];
  const filter = await withTaps(stored, async (id) => {
    const source = await open?.(`${id}.wav`, name).catch(() => undefined);
    if (source === undefined)
      throw new InputError(
        `${name} needs the impulse response ${id}.wav from its library's filters folder. ${open ? "Copy that file next to the preset." : "Start Earglass with --filter and the preset's file."}`,
      );
    return (await readImpulse(source, (warning) => notes.push(warning))).channels;
  });
  return { filter, notes };
}

export const serializePreset = (filter: StoredFilter): string =>
  `${JSON.stringify({ format: FORMAT, version: 1, filter })}\n`;
