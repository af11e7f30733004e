/** A transfer function between two channels of the running input. */

import { concat, concatMap, filter, type Observable, of, startWith, takeWhile } from "rxjs";
import type { CorrectionFilter, correct } from "../api/correct.ts";
import { InputError } from "../input-error.ts";
import type { ImpulseResponse } from "../measure/impulse.ts";
import type { Measurement } from "../measure/measurement.ts";
import type { Room } from "../measure/room/room.ts";
import type { AnalysisClient } from "./analysis-client.ts";
import type { TakeRequest } from "./jobs/take.ts";
import { runInWorker } from "./run-in-worker.ts";
import type { TransferMethod } from "./services/transfer.ts";
import type { AudioSystem, WorkerOf } from "./system.ts";

const STOPPED = "The input stopped during the measurement. Measure again.";

/** Emits the share that has been recorded, 1 while it calculates, and at last the result. Fails with an InputError. */
export function measureLive(
  system: AudioSystem,
  analysis: AnalysisClient,
  order: TakeRequest,
  method: TransferMethod,
): Observable<number | Measurement> {
  return concat(analysis.run(order), of({ kind: "fault", message: STOPPED } as const)).pipe(
    filter((news) => news.kind !== "entry"),
    takeWhile(({ kind }) => kind === "progress", true),
    concatMap((news) => {
      if (news.kind === "fault") throw new InputError(news.message);
      if (news.kind === "progress") return of(news.share);
      return inWorker(system, (worker) => worker.call("measureTake", news.take, method)).pipe(startWith(1));
    }),
  );
}

export const roomOf = (system: AudioSystem, impulse: ImpulseResponse, perOctave: 1 | 3): Observable<Room> =>
  inWorker(system, (worker) => worker.call("room", [impulse], { bands: perOctave }).then(([room]) => room));

export const designInWorker = (system: AudioSystem, order: Parameters<typeof correct>): Observable<CorrectionFilter> =>
  inWorker(system, (worker) => worker.call("correct", ...order));

function inWorker<Result>(system: AudioSystem, task: (worker: WorkerOf<"transfer">) => Promise<Result>) {
  return runInWorker(() => system.startThread("transfer"), "The calculation stopped. Try again.", task);
}
