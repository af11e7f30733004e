import { catchError, EMPTY, type Observable, switchMap, takeUntil, tap, timer } from "rxjs";
import type { Engine } from "../../live/engine.ts";
import { runInWorker } from "../../live/run-in-worker.ts";
import type { Messages } from "./messages.ts";

/** A drag of the slider seeks many times a second, and the file is read only once it rests for this long. */
const REST_MS = 100;

/** A paused player delivers no samples, so this reads them from the file at each new position, for the analysis. */
export function followPausedSeeks(
  seeks$: Observable<{ seconds: number; size: number }>,
  engine: Engine,
  messages: Messages,
): void {
  const show = (seconds: number, size: number) => {
    const [choice, running] = [engine.choice$.value, engine.running];
    if (choice.kind !== "file" || !running) return EMPTY;
    const samples$ = runInWorker(
      () => engine.system.startWorker("file"),
      `${choice.file.name} could not be read at that position. Try again.`,
      (worker) => worker.call("samplesAt", choice.file, seconds, size),
    );
    return timer(REST_MS).pipe(
      switchMap(() => samples$),
      tap((block) => running.source.transport?.playing || running.analysis.worker.send("jumpTo", block)),
      takeUntil(engine.opened$),
      catchError((error) => {
        messages.fail("source", error);
        return EMPTY;
      }),
    );
  };
  seeks$.pipe(switchMap(({ seconds, size }) => show(seconds, size))).subscribe();
}
