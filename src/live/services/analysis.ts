/** The analysis worker. It reads an input's ring buffer, and gives the page its readings and the events of its jobs. */

import { interval, Subscription, timer } from "rxjs";
import type { Block } from "../../dsp/block.ts";
import { BLOCK_FRAMES } from "../analysis/input-reader.ts";
import { type DisplayFrame, type InputStats, LiveAnalysis, type LiveSettings } from "../analysis/live-analysis.ts";
import type { Input } from "../input.ts";
import { type JobEvent, type JobRequest, startJob } from "../jobs/job.ts";

/** How often the worker reports the input's statistics. */
export const STATS_INTERVAL_MS = 250;
/** The worker polls the ring, because waking a thread would make the audio thread take a lock. */
const POLL_MS = { min: 10, max: 50 };
/** A long backlog is processed in slices of this length, so that calls are still answered. */
const TIME_SLICE_MS = 20;
/** If only the meters have changed, the page gets a display frame this often at most. */
const METERS_MS = 40;

export type AnalysisService = ReturnType<typeof analysisService>;

export function analysisService() {
  /** For each running job's id, the function that ends the job. */
  const jobs = new Map<number, () => void>();
  const running = new Subscription(() => pollTimer?.unsubscribe());
  let analysis: LiveAnalysis;
  let onFrame: ((frame: DisplayFrame) => void) | undefined;
  let lastFrameTime = 0;
  let hasBacklog = false;
  let pollTimer: Subscription | undefined;

  /** Waking costs more than the analysis of a short block, so the worker sleeps longer while no frame is requested. */
  function pollAndReschedule(): void {
    if (running.closed) return;
    poll();
    pollTimer?.unsubscribe();
    const blockMs = (1000 * BLOCK_FRAMES) / analysis.input.sampleRate;
    const sleepMs = onFrame ? 0 : Math.min(POLL_MS.max, 0.6 * blockMs);
    pollTimer = timer(hasBacklog ? 0 : Math.max(POLL_MS.min, sleepMs)).subscribe(pollAndReschedule);
  }

  function poll(): void {
    const deadline = Date.now() + TIME_SLICE_MS;
    do hasBacklog = analysis.step();
    while (hasBacklog && Date.now() < deadline);
    const isDue = analysis.hasNewSpectrum || Math.abs(Date.now() - lastFrameTime) >= METERS_MS;
    const frame = onFrame && isDue ? analysis.readDisplayFrame() : undefined;
    if (frame === undefined) return;
    lastFrameTime = Date.now();
    onFrame?.(frame);
    onFrame = undefined;
  }

  return {
    /** Analyses the input until `stop` is called. It must be the first call. */
    run: (input: Input, settings: LiveSettings, onStats: (stats: InputStats) => void) =>
      new Promise<void>((resolve) => {
        analysis = new LiveAnalysis(input, settings);
        pollAndReschedule();
        running.add(interval(STATS_INTERVAL_MS).subscribe(() => onStats(analysis.stats)));
        running.add(resolve);
      }),
    configure: (settings: LiveSettings) => analysis.configure(settings),
    reset: () => analysis.reset(),
    resetClipping: () => analysis.resetClipping(),
    filterChanged: () => analysis.filterChanged(),
    jumpTo: (block: Block) => analysis.jumpTo(block),
    calibratorTone: () => analysis.calibratorTone(),
    countLostAtUnknownPosition: (frames: number) => analysis.countLostAtUnknownPosition(frames),

    /** Resolves as soon as there is something new to draw. */
    nextFrame: () =>
      new Promise<DisplayFrame>((resolve) => {
        onFrame = resolve;
        pollAndReschedule();
      }),

    /** Runs a job until `endJob` is called with its id, or until `stop` is called. */
    runJob: (id: number, request: JobRequest, onEvent: (event: JobEvent) => void) =>
      new Promise<void>((resolve) => {
        const job = startJob(request, { input: analysis.input, losses: () => analysis.stats.losses, emit: onEvent });
        analysis.listeners.add(job);
        jobs.set(id, () => {
          poll();
          job.finish();
          analysis.listeners.delete(job);
          jobs.delete(id);
          resolve();
        });
      }),
    endJob: (id: number) => jobs.get(id)?.(),

    stop(): void {
      for (const endJob of jobs.values()) endJob();
      running.unsubscribe();
    },
  };
}
