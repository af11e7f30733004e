import { LiveAnalysis } from "../shared/live-analysis.ts";
import type { AnalysisReport, AnalysisRequest } from "../shared/messages.ts";

/** The ring is polled, since waking a thread would make the audio thread take a lock. */
const POLL_MS = 4;
/** A long backlog is worked off in turns of this length, so that requests are still answered. */
const TURN_MS = 20;
const HEALTH_MS = 250;

let analysis: LiveAnalysis;
let frameWanted = false;

const report = (message: AnalysisReport, transfer: Transferable[] = []) => postMessage(message, transfer);

function poll(): void {
  const deadline = performance.now() + TURN_MS;
  while (analysis.step() && performance.now() < deadline);
  const frame = frameWanted ? analysis.takeFrame() : undefined;
  if (frame === undefined) return;
  frameWanted = false;
  const arrays = frame.spectra?.input.channels.flatMap(({ levels, held }) => (held ? [levels, held] : [levels]));
  report(
    { kind: "frame", frame },
    arrays?.map(({ buffer }) => buffer),
  );
}

addEventListener("message", ({ data }: MessageEvent<AnalysisRequest>) => {
  switch (data.kind) {
    case "start":
      analysis = new LiveAnalysis(data.ring, data.sampleRate, data.settings);
      setInterval(poll, POLL_MS);
      setInterval(() => report({ kind: "health", health: analysis.health }), HEALTH_MS);
      break;
    case "configure":
      analysis.configure(data.settings);
      break;
    case "reset":
      analysis.reset();
      break;
    case "reset-clipping":
      analysis.resetClipping();
      break;
    case "filter-changed":
      analysis.filterChanged();
      break;
    case "frame":
      frameWanted = true;
      poll();
  }
});
