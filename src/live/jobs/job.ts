/** A job runs in the analysis worker on request. It records a series, or records the take for a measurement. */

import { createRecorder, type SeriesPlan } from "../../analysis/series/plan.ts";
import type { SeriesEntry } from "../../analysis/series/recorder.ts";
import type { InputListener } from "../analysis/live-analysis.ts";
import { formatOfRole, type Input, type Losses, lossesSince } from "../input.ts";
import { type TakeEvent, type TakeRequest, takeJob } from "./take.ts";

export type JobRequest = { readonly kind: "series"; readonly plan: SeriesPlan } | TakeRequest;

/** An entry's `losses` are counted since the previous entry. Its `time` is the value of `Date.now` at its creation. */
export type JobEvent =
  { readonly kind: "entry"; readonly entry: SeriesEntry; readonly losses: Losses; readonly time: number } | TakeEvent;

export interface Job extends InputListener {
  finish(): void;
}

export interface JobContext {
  readonly input: Input;
  losses(): Losses;
  emit(event: JobEvent): void;
}

export function startJob(request: JobRequest, context: JobContext): Job {
  return request.kind === "series" ? seriesJob(request.plan, context) : takeJob(request, context);
}

function seriesJob(plan: SeriesPlan, { input, losses, emit }: JobContext): Job {
  const recorder = createRecorder(formatOfRole(input), plan);
  let before = losses();
  const report = (entries: readonly SeriesEntry[]) => {
    for (const entry of entries) {
      const newLosses = lossesSince(before, losses());
      before = losses();
      // The recorder knows in which interval each marked gap lies.
      emit({
        kind: "entry",
        entry,
        time: Date.now(),
        losses: { ...newLosses, droppedSamples: entry.droppedSamples + newLosses.unplacedSamples },
      });
    }
  };
  return {
    push: (chunk) => chunk.input && report(recorder.push(chunk.input)),
    interrupt: ({ boundary, droppedSamples, outputOnly }) =>
      outputOnly || report(recorder.interrupt(boundary, droppedSamples)),
    finish: () => report(recorder.finish()),
  };
}
