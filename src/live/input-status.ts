import type { InputStats } from "./analysis/live-analysis.ts";
import type { AnalysisClient } from "./analysis-client.ts";
import type { Source, SourceError } from "./audio-system.ts";
import type { Losses } from "./input.ts";

export type InputStatus =
  { readonly state: "opening" } | { readonly state: "failed"; readonly fault: SourceError } | RunningInput;

export interface RunningInput {
  /** "blocked" means that the browser wants a click before it lets sound run. */
  readonly state: "running" | "silent" | "paused" | "blocked";
  readonly source: Source;
  readonly analysis: AnalysisClient;
  readonly losses: Losses;
  readonly channelsEqual: boolean;
}

const SILENT_AFTER_SECONDS = 1;

export function statusOf(source: Source, analysis: AnalysisClient, stats: InputStats): InputStatus {
  const { input, transport } = source;
  const isLong = (frames: number) => frames >= SILENT_AFTER_SECONDS * input.sampleRate;
  const quietState =
    source.kind === "file" && !transport?.playing ? "paused" : isLong(stats.silentFrames) ? "silent" : undefined;
  return {
    state: source.isBlocked() ? "blocked" : (quietState ?? "running"),
    source,
    analysis,
    losses: stats.losses,
    channelsEqual: isLong(stats.identicalFrames) && !isLong(stats.silentFrames),
  };
}
