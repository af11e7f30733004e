/** Measures the transfer function between two channels of the running input, and runs the related calculations. */

import { concat, concatMap, filter, type Observable, of, startWith, takeWhile, tap } from "rxjs";
import type { CorrectionFilter, correct } from "../api/correct.ts";
import { InputError } from "../input-error.ts";
import type { ImpulseResponse } from "../measure/impulse.ts";
import type { Measurement } from "../measure/measurement.ts";
import type { Room } from "../measure/room/room.ts";
import type { AnalysisClient } from "./analysis-client.ts";
import type { AudioSystem, WorkerOf } from "./audio-system.ts";
import type { TakeRequest } from "./jobs/take.ts";
import { runInWorker } from "./run-in-worker.ts";
import type { TransferMethod } from "./services/measurement.ts";

const STOPPED = "The input stopped during the measurement. Measure again.";

/**
 * Emits the fraction that has been recorded, then 1 while it calculates, and then the result. Fails with an InputError.
 * A take that has `maxSeconds` ends when `played$` emits.
 */
export function measureLive(
  system: AudioSystem,
  analysis: AnalysisClient,
  request: TakeRequest,
  method: TransferMethod,
  played$?: Observable<unknown>,
): Observable<number | Measurement> {
  let isPlaying = played$ !== undefined;
  const end$ = played$?.pipe(
    tap(() => {
      isPlaying = false;
    }),
  );
  return concat(analysis.runJob(request, end$), of({ kind: "fault", message: STOPPED } as const)).pipe(
    filter((event) => event.kind !== "entry"),
    takeWhile(({ kind }) => kind === "progress", true),
    concatMap((event) => {
      if (event.kind === "fault") throw new InputError(event.message);
      if (event.kind === "progress") return of(event.fraction);
      if (isPlaying) throw new InputError(STOPPED);
      return inWorker(system, (worker) => worker.call("measureTake", event.take, method)).pipe(startWith(1));
    }),
  );
}

export const analyzeRoomInWorker = (
  system: AudioSystem,
  impulse: ImpulseResponse,
  perOctave: 1 | 3,
): Observable<Room> =>
  inWorker(system, (worker) => worker.call("room", [impulse], { bands: perOctave }).then(([room]) => room));

export const designInWorker = (
  system: AudioSystem,
  request: Parameters<typeof correct>,
): Observable<CorrectionFilter> => inWorker(system, (worker) => worker.call("correct", ...request));

function inWorker<Result>(system: AudioSystem, task: (worker: WorkerOf<"measurement">) => Promise<Result>) {
  return runInWorker(() => system.startWorker("measurement"), "The calculation stopped. Try again.", task);
}
