/**
 * The interface for recording a series: one entry for each interval, or one whenever a band exceeds a level. Time is
 * counted in samples.
 */

import type { Block } from "../../dsp/block.ts";
import type { Boundary } from "../meters/meter.ts";
import type { Readings } from "../meters/meters.ts";
import type { SpectrumReading } from "../spectrum/spectrum-reading.ts";

export interface SeriesEntry {
  readonly spectrum: SpectrumReading;
  readonly readings: Readings;
  /** The time since the recorder's first sample. */
  readonly startSeconds: number;
  readonly droppedSamples: number;
}

/** Each method returns the entries that have become ready. */
export interface Recorder {
  push(block: Block): SeriesEntry[];
  /** Marks that the next sample does not follow the previous one. */
  interrupt(boundary: Exclude<Boundary, "interval">, droppedSamples?: number): SeriesEntry[];
  /** Releases a finished entry without waiting for the samples after it. Call this when the input pauses. */
  flush(): SeriesEntry[];
  finish(): SeriesEntry[];
}
