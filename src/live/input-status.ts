import type { Health } from "../live/analysis/live-analysis.ts";
import type { AnalysisClient } from "./analysis-client.ts";
import type { Losses } from "./input.ts";
import type { Source, SourceError } from "./system.ts";

export type InputStatus =
  { readonly state: "opening" } | { readonly state: "failed"; readonly fault: SourceError } | RunningInput;

export interface RunningInput {
  /** `blocked` is a browser that wants a click before it lets sound run. */
  readonly state: "running" | "silent" | "paused" | "blocked";
  readonly source: Source;
  readonly analysis: AnalysisClient;
  readonly losses: Losses;
  readonly channelsEqual: boolean;
}

const SILENT_AFTER_SECONDS = 1;

export function statusOf(source: Source, analysis: AnalysisClient, health: Health): InputStatus {
  const { input, transport } = source;
  const long = (frames: number) => frames >= SILENT_AFTER_SECONDS * input.sampleRate;
  const quiet = source.kind === "file" && !transport?.playing ? "paused" : long(health.silent) ? "silent" : undefined;
  return {
    state: source.isBlocked() ? "blocked" : (quiet ?? "running"),
    source,
    analysis,
    losses: health.losses,
    channelsEqual: long(health.identical) && !long(health.silent),
  };
}
