/** The interface of every meter. meters.ts lists the meters. */

import type { Block } from "../../dsp/block.ts";

/**
 * A value, or a sentence that says why there is none. If both are present, the sentence explains a missing part of the
 * value.
 */
export type Reading<Value> =
  { readonly value: Value; readonly reason?: string } | { readonly value?: undefined; readonly reason: string };

/**
 * The kinds of boundary between one block and the next:
 * - `gap`: samples are missing, or playback jumped within a file. A new meter starts as if after a gap.
 * - `file`: a file starts or ends here, with silence beyond it.
 * - `interval`: nothing is missing, but the caller is about to read everything up to here.
 */
export type Boundary = "gap" | "file" | "interval";

export interface Meter<Result> {
  /** The samples are finite, and are valid only during the call. */
  push(block: Block): void;
  interrupt(boundary: Boundary): void;
  read(): Result;
  /** Clears the means, the maxima and the counts. */
  reset(): void;
}
