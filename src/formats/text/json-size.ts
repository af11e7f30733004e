/** Refuses JSON that would take gigabytes to parse. An object takes three bytes of text, but dozens of memory. */

import { InputError } from "../../input-error.ts";

/** The largest snapshots, with 256 channels of 1/48-octave bands or with the largest FFT, stay below these counts. */
const LIMITS = [
  { marker: "{", max: 2 ** 19, what: "objects" },
  { marker: "[", max: 2 ** 16, what: "lists" },
  { marker: ":", max: 2 ** 21, what: "fields" },
  { marker: '",', max: 2 ** 16, what: "strings" },
  { marker: ",", max: 2 ** 25, what: "values" },
];

/** Counts punctuation without parsing, which is quick and takes no memory. Text that is not JSON passes. */
export function checkJsonSize(text: string, name: string): void {
  if (!/^\s*\{/.test(text)) return;
  for (const { marker, max, what } of LIMITS) {
    if (text.length <= 2 * max) continue;
    let count = 0;
    for (let at = text.indexOf(marker); at >= 0; at = text.indexOf(marker, at + 1)) {
      if (++count > max)
        throw new InputError(
          `${name} has more than ${max} ${what}, which is the maximum for a JSON file. Check that it is the right file.`,
        );
    }
  }
}
