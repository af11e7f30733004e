import type { StoredFilter } from "./filters/stored-filter.ts";
import type { StoredSettings } from "./settings.ts";

export interface ServedFile {
  readonly name: string;
  readonly size: number;
  /** The URL path from which the page reads the file with range requests. */
  readonly content: string;
  readonly warnings: readonly string[];
}

/** The data that the host gives the page at start-up. */
export interface LaunchConfig extends StoredSettings {
  /** The audio file named on the command line. */
  readonly file?: ServedFile;
  /** The device named on the command line, or "-" for standard input. */
  readonly device?: string;
  /** The filter given on the command line. */
  readonly filter?: StoredFilter;
  /** Whether the input is played through the speakers from the start. */
  readonly monitor?: boolean;
}
