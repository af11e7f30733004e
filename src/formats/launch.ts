import type { StoredFilter } from "./filters/stored-filter.ts";
import type { StoredSettings } from "./settings.ts";

/** What the host hands the page when it starts. */
export interface Launch extends StoredSettings {
  /** The audio file named on the command line. The page reads it in ranges from the route "file". */
  readonly file?: { readonly name: string; readonly size: number };
  /** From the command line. */
  readonly filter?: StoredFilter;
  /** Whether the input goes to the speakers from the start. */
  readonly monitor?: boolean;
}
