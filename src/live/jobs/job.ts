/** What the analysis does for a time, on request: record a series, or take the samples of a measurement. */

import type { SeriesPlan } from "../../analysis/series/plan.ts";
import { createRecorder } from "../../analysis/series/plan.ts";
import type { SeriesEntry } from "../../analysis/series/recorder.ts";
import type { Listener } from "../analysis/live-analysis.ts";
import { formatOfRole, type Input, type Losses, lossesSince } from "../input.ts";
import { type TakeEvent, type TakeRequest, takeJob } from "./take.ts";

export type JobRequest = { readonly kind: "series"; readonly plan: SeriesPlan } | TakeRequest;

/** An entry's losses are those since the entry before. Its `time` is when it was made, by `Date.now`. */
export type JobEvent =
  { readonly kind: "entry"; readonly entry: SeriesEntry; readonly losses: Losses; readonly time: number } | TakeEvent;

export interface Job extends Listener {
  finish(): void;
}

export interface JobContext {
  readonly input: Input;
  losses(): Losses;
  tell(news: JobEvent): void;
}

export function startJob(order: JobRequest, context: JobContext): Job {
  return order.kind === "series" ? seriesJob(order.plan, context) : takeJob(order, context);
}

function seriesJob(plan: SeriesPlan, { input, losses, tell }: JobContext): Job {
  const recorder = createRecorder(formatOfRole(input), plan);
  let before = losses();
  const report = (entries: readonly SeriesEntry[]) => {
    for (const entry of entries) {
      const since = lossesSince(before, losses());
      before = losses();
      // The recorder knows in which interval each marked gap lies.
      tell({
        kind: "entry",
        entry,
        time: Date.now(),
        losses: { ...since, droppedSamples: entry.droppedSamples + since.unplacedSamples },
      });
    }
  };
  return {
    push: (stretch) => stretch.input && report(recorder.push(stretch.input)),
    interrupt: ({ boundary, droppedSamples, ofOutput }) =>
      ofOutput || report(recorder.interrupt(boundary, droppedSamples)),
    finish: () => report(recorder.finish()),
  };
}
