import { Observable, Subject, timer } from "rxjs";
import type { DisplayFrame, InputStats, LiveSettings } from "./analysis/live-analysis.ts";
import type { AudioSystem, WorkerOf } from "./audio-system.ts";
import type { Input } from "./input.ts";
import type { JobEvent, JobRequest } from "./jobs/job.ts";

/** The page's end of the analysis worker. */
export class AnalysisClient {
  readonly worker: WorkerOf<"analysis">;
  readonly stats$ = new Subject<InputStats>();
  /** The next frame is requested only when the screen is ready, so frames never queue up and a hidden window gets none. */
  readonly frames$ = new Subject<DisplayFrame>();
  /** An extra wait between display frames, for the times when little is drawn. */
  frameDelayMs = 0;
  readonly #system: AudioSystem;
  #lastJobId = 0;

  constructor(system: AudioSystem) {
    this.#system = system;
    this.worker = system.startWorker("analysis");
  }

  start(input: Input, settings: LiveSettings): void {
    this.worker.send("run", input, settings, (stats) => this.stats$.next(stats));
    this.#requestFrame();
  }

  /** After `end$` emits or the source stops, the job emits its remaining events and then completes. */
  runJob(request: JobRequest, end$?: Observable<unknown>): Observable<JobEvent> {
    return new Observable((subscriber) => {
      const id = ++this.#lastJobId;
      const end = () => void this.worker.send("endJob", id);
      this.worker.send("runJob", id, request, (event) => subscriber.next(event)).then(() => subscriber.complete());
      subscriber.add(end$?.subscribe(end));
      return end;
    });
  }

  /** Ends the worker, once its jobs have sent their last events. */
  close(): void {
    this.worker.send("stop").then(() => this.worker.terminate());
  }

  async #requestFrame(): Promise<void> {
    const frame = await this.worker.send("nextFrame");
    if (frame === undefined) return;
    const requestNext = () => this.#requestFrame();
    this.#system.beforePaint(() =>
      this.frameDelayMs > 0 ? timer(this.frameDelayMs).subscribe(requestNext) : requestNext(),
    );
    this.frames$.next(frame);
  }
}
