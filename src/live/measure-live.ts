/** A transfer function between two channels of the running input. */

import { concat, concatMap, filter, map, type Observable, of, startWith, takeWhile } from "rxjs";
import { InputError } from "../input-error.ts";
import type { CorrectionFilter, correctionFilter } from "../measure/correction/correction-filter.ts";
import type { Transfer } from "../measure/dual-fft/transfer.ts";
import type { ImpulseResponse } from "../measure/impulse.ts";
import type { Room } from "../measure/room/room.ts";
import type { SweepSignal } from "../measure/sweep/signal.ts";
import type { AnalysisClient } from "./analysis-client.ts";
import type { Losses } from "./input.ts";
import type { Take, TakeRequest } from "./jobs/take.ts";
import { runInWorker } from "./run-in-worker.ts";
import type { AudioSystem, WorkerOf } from "./system.ts";

export interface Measured {
  readonly transfer: Transfer;
  readonly losses: Losses;
}

const STOPPED = "The input stopped during the measurement. Measure again.";
const UNCHECKED = "This browser does not tell of lost samples, so a dropout may have passed unnoticed.";

/** Emits the share that has been recorded, 1 while it calculates, and at last the result. Fails with an InputError. */
export function measureLive(
  system: AudioSystem,
  analysis: AnalysisClient,
  order: TakeRequest,
  sweep?: SweepSignal,
): Observable<number | Measured> {
  return concat(analysis.run(order), of({ kind: "fault", message: STOPPED } as const)).pipe(
    filter((news) => news.kind !== "entry"),
    takeWhile(({ kind }) => kind === "progress", true),
    concatMap((news) => {
      if (news.kind === "fault") throw new InputError(news.message);
      return news.kind === "progress" ? of(news.share) : calculate(system, news.take, sweep).pipe(startWith(1));
    }),
  );
}

function calculate(system: AudioSystem, recorded: Take, sweep?: SweepSignal): Observable<Measured> {
  const { losses } = recorded;
  return inWorker(system, (worker) => worker.call("transfer", recorded, sweep)).pipe(
    map((transfer) => ({
      transfer: { ...transfer, warnings: [...transfer.warnings, ...(losses.lossesUnknown ? [UNCHECKED] : [])] },
      losses,
    })),
  );
}

export const roomOf = (system: AudioSystem, impulse: ImpulseResponse, perOctave: 1 | 3): Observable<Room> =>
  inWorker(system, (worker) => worker.call("measureRoom", impulse, perOctave));

export const designInWorker = (
  system: AudioSystem,
  order: Parameters<typeof correctionFilter>,
): Observable<CorrectionFilter> => inWorker(system, (worker) => worker.call("correctionFilter", ...order));

function inWorker<Result>(system: AudioSystem, task: (worker: WorkerOf<"transfer">) => Promise<Result>) {
  return runInWorker(() => system.startThread("transfer"), "The calculation stopped. Try again.", task);
}
