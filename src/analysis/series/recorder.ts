/** Snapshots over time: one for each interval, or one whenever a band passes a level. Time is counted in samples. */

import type { Block } from "../../dsp/block.ts";
import type { Boundary } from "../meters/meter.ts";
import type { Readings } from "../meters/meters.ts";
import type { SpectrumReading } from "../spectrum/spectrum-reading.ts";

export interface SeriesEntry {
  readonly measurement: SpectrumReading;
  readonly readings: Readings;
  /** From the first sample that the recorder got. */
  readonly startSeconds: number;
  readonly droppedSamples: number;
}

/** Each method returns the entries that have become ready. */
export interface Recorder {
  push(block: Block): SeriesEntry[];
  /** The next sample does not follow the last. */
  interrupt(boundary: Exclude<Boundary, "interval">, droppedSamples?: number): SeriesEntry[];
  /** The input has paused, so an entry that is whole does not wait for the samples after it. */
  flush(): SeriesEntry[];
  finish(): SeriesEntry[];
}
