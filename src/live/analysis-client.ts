import { filter, finalize, map, Observable, share, takeUntil, takeWhile, timer } from "rxjs";
import type { Health, LiveFrame } from "../live/analysis/live-analysis.ts";
import type { JobEvent, JobRequest } from "../live/jobs/job.ts";
import type { AnalysisRequest } from "../live/messages.ts";
import type { ThreadOf } from "./services/services.ts";
import type { AudioSystem } from "./system.ts";

/** The page's end of an analysis thread. */
export class AnalysisClient {
  readonly crashes$: Observable<string>;
  readonly health$: Observable<Health>;
  /** The next frame is asked for only when the screen is ready, so none queues up, and a hidden window gets none. */
  readonly frames$: Observable<LiveFrame>;
  /** The least time from one frame to the next, while little is drawn. */
  restMs = 0;
  readonly #thread: ThreadOf<"analysis">;
  #jobs = 0;
  #closed = false;

  constructor(system: AudioSystem) {
    this.#thread = system.startThread("analysis");
    const { reports$, crashes$ } = this.#thread;
    this.crashes$ = crashes$;
    this.health$ = reports$.pipe(
      filter((report) => report.kind === "health"),
      map(({ health }) => health),
    );
    this.frames$ = reports$.pipe(
      filter((report) => report.kind === "frame"),
      map(({ frame }) => {
        const ask = () => this.send({ kind: "frame" });
        system.beforePaint(() => (this.restMs > 0 ? timer(this.restMs).subscribe(ask) : ask()));
        return frame;
      }),
      share(),
    );
  }

  send(request: AnalysisRequest): void {
    this.#thread.send(request);
  }

  /** After `end$` emits, or the source stops, the job still tells what it has left, and then completes. */
  run(order: JobRequest, end$?: Observable<unknown>): Observable<JobEvent> {
    return new Observable((subscriber) => {
      if (this.#closed) return subscriber.complete();
      const id = ++this.#jobs;
      const end = () => this.send({ kind: "end-job", id });
      this.send({ kind: "start-job", id, order });
      subscriber.add(end$?.subscribe(end));
      return this.#thread.reports$
        .pipe(
          filter((report) => report.kind === "job"),
          filter((report) => report.id === id),
          map(({ news }) => news),
          takeWhile((news) => news !== undefined),
          takeUntil(this.crashes$),
          finalize(end),
        )
        .subscribe(subscriber);
    });
  }

  /** The thread ends itself, once its jobs have reported. */
  close(): void {
    this.#closed = true;
    this.send({ kind: "stop" });
  }
}
