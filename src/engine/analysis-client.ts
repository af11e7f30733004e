import { filter, fromEvent, map, type Observable, share } from "rxjs";
import type { Health, LiveFrame } from "./shared/live-analysis.ts";
import type { AnalysisReport, AnalysisRequest } from "./shared/messages.ts";

/** The page's end of an analysis worker. */
export class AnalysisClient {
  readonly #worker = new Worker(new URL("./workers/analysis.ts", import.meta.url), { type: "module" });
  readonly #reports$ = fromEvent<MessageEvent<AnalysisReport>>(this.#worker, "message").pipe(
    map(({ data }) => data),
    share(),
  );

  readonly error$ = fromEvent<ErrorEvent>(this.#worker, "error");
  readonly health$: Observable<Health> = this.#reports$.pipe(
    filter((report) => report.kind === "health"),
    map(({ health }) => health),
  );
  /** The next frame is asked for only when the screen is ready, so none queues up, and a hidden window gets none. */
  readonly frames$: Observable<LiveFrame> = this.#reports$.pipe(
    filter((report) => report.kind === "frame"),
    map(({ frame }) => {
      requestAnimationFrame(() => this.send({ kind: "frame" }));
      return frame;
    }),
    share(),
  );

  send(request: AnalysisRequest): void {
    this.#worker.postMessage(request);
  }

  close(): void {
    this.#worker.terminate();
  }
}
