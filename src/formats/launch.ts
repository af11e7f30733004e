import type { StoredFilter } from "./filters/stored-filter.ts";
import type { StoredSettings } from "./settings.ts";

export interface ServedFile {
  readonly name: string;
  readonly size: number;
  /** The route from which the page reads it in ranges. */
  readonly content: string;
  readonly warnings: readonly string[];
}

/** What the host hands the page when it starts. */
export interface LaunchConfig extends StoredSettings {
  /** The audio file named on the command line. */
  readonly file?: ServedFile;
  /** The device named there, or "-" for standard input. */
  readonly device?: string;
  /** From the command line. */
  readonly filter?: StoredFilter;
  /** Whether the input goes to the speakers from the start. */
  readonly monitor?: boolean;
}
