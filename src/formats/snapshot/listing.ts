/** How the library's folder is listed. */

import type { Summary } from "./schema.ts";

export interface Entry {
  /** A file's name without its suffix. A series has the name that its files share before their numbers. */
  readonly id: string;
  /** The ids of a series' snapshots, oldest first, are found by asking for its members. */
  readonly count?: number;
  /** The snapshot that stands for it: itself, or the first of the series. */
  readonly first: string;
  readonly summary?: Summary;
  /** Why it cannot be opened. */
  readonly fault?: string;
}

export interface Listing {
  readonly folder: string;
  readonly entries: readonly Entry[];
  /** Whether there are more than were asked for. */
  readonly more: boolean;
}

/** The time, so that names sort by it, and enough chance that no two are alike. A user's text never enters a name. */
export function newId(): string {
  const chance = Array.from({ length: 10 }, () => Math.floor(36 * Math.random()).toString(36)).join("");
  return `${new Date().toISOString().replace(/[:.]/g, "-")}-${chance}`;
}

export const memberId = (series: string, index: number): string => `${series}.${String(index).padStart(7, "0")}`;
export const seriesOf = (id: string): string | undefined => /^(.+)\.\d{7}$/.exec(id)?.[1];
