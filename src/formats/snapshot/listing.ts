/** The listing of the library folder, and the names of its files. */

import type { Summary } from "./schema.ts";

export interface Entry {
  /** The file name without its suffix. The id of a series is the part that its files share before their numbers. */
  readonly id: string;
  /** The number of snapshots in a series. Their ids come from a separate request for its members. */
  readonly count?: number;
  /** The id of the snapshot that represents this entry: the entry itself, or the first snapshot of a series. */
  readonly first: string;
  readonly summary?: Summary;
  /** The reason why the file cannot be opened. */
  readonly fault?: string;
}

export interface Listing {
  readonly folder: string;
  readonly entries: readonly Entry[];
  /** True if the folder has more entries than were requested. */
  readonly more: boolean;
}

/**
 * Returns the time, so that names sort by it, and a random suffix that makes the name unique. A name never holds a
 * user's text.
 */
export function newId(): string {
  const suffix = Array.from({ length: 10 }, () => Math.floor(36 * Math.random()).toString(36)).join("");
  return `${new Date().toISOString().replace(/[:.]/g, "-")}-${suffix}`;
}

export const memberId = (series: string, index: number): string => `${series}.${String(index).padStart(7, "0")}`;
export const seriesOf = (id: string): string | undefined => /^(.+)\.\d{7}$/.exec(id)?.[1];

/** The fields of a stored snapshot that the user can change. */
export type Labels = Pick<Summary, "name" | "note" | "colour">;
