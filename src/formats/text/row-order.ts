/** Puts a curve's rows in the order of their frequencies. */

import { lineError, type TextLine } from "./lines.ts";

/**
 * A curve that was traced from a picture may step back by this fraction of its frequency. A larger step is more likely
 * a typing error, or the start of a second curve.
 */
const MAX_STEP_BACK = 0.05;

interface FrequencyRow {
  readonly line: TextLine;
  readonly hz: number;
}

/** Returns the index of the first frequency that lies well below an earlier one, or −1 if there is none. */
export function firstOutOfOrder(frequencies: readonly number[]): number {
  let highest = 0;
  return frequencies.findIndex((hz) => {
    highest = Math.max(highest, hz);
    return hz < (1 - MAX_STEP_BACK) * highest;
  });
}

/**
 * Returns the rows in groups of equal frequency, lowest first. The rows may ascend or descend. `steppedBack` is the
 * first row that had to be moved.
 */
export function groupByFrequency<Row extends FrequencyRow>(
  rows: readonly Row[],
): { groups: Row[][]; steppedBack?: Row } {
  const rising = rows[0].hz > rows[rows.length - 1].hz ? rows.toReversed() : rows;
  const stray = firstOutOfOrder(rising.map(({ hz }) => hz));
  if (stray > 0)
    throw lineError(
      rising[stray].line,
      `${rising[stray].hz} Hz is out of order next to ${rising[stray - 1].hz} Hz. Sort the rows, and keep one curve in each file.`,
    );
  const groups: Row[][] = [];
  for (const row of rising.toSorted((a, b) => a.hz - b.hz)) {
    const last = groups.at(-1);
    if (last?.[0].hz === row.hz) last.push(row);
    else groups.push([row]);
  }
  return { groups, steppedBack: rising.find(({ hz }, index) => hz < rising[index - 1]?.hz) };
}
