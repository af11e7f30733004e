/** Reads and writes presets. A preset is a named filter in the library folder. */

import * as v from "valibot";
import { type StoredFilter, StoredFilterSchema } from "./stored-filter.ts";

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

export const serializePreset = (filter: StoredFilter): string =>
  `${JSON.stringify({ format: FORMAT, version: 1, filter })}\n`;
