import {
  BehaviorSubject,
  catchError,
  combineLatest,
  defer,
  map,
  type Observable,
  of,
  startWith,
  switchMap,
} from "rxjs";
import { medianLevel } from "../../dsp/level-curve.ts";
import type { Filter } from "../../filter/filter.ts";
import type { Settings } from "../../formats/settings.ts";
import { positionsOfSnapshot } from "../../formats/snapshot/positions.ts";
import { correctable, measurementOf, responseOf } from "../../formats/snapshot/response.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import type { Engine } from "../../live/engine.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { designInWorker } from "../../live/measure-live.ts";
import { deviationDb } from "../../measure/correction/correction.ts";
import type { CorrectionFilter } from "../../measure/correction/correction-filter.ts";
import { correctionFilter } from "../../measure/correction/correction-filter.ts";
import type { Position, Speaker } from "../../measure/correction/speakers.ts";
import { speakersOf } from "../../measure/correction/speakers.ts";
import type { Response } from "../../measure/response.ts";
import type { Measurement } from "../../measure/views/measurement.ts";
import type { FilterState } from "../filter/filter-state.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";

/** The loop from the measurements to their correction, and to measuring again. */

export interface Taken {
  readonly snapshot: Snapshot;
  readonly positions: readonly Position[];
  readonly measurement: Measurement;
}

export interface Verified extends Taken {
  readonly response: Response;
  /** What the filter was turned down by. */
  readonly headroomDb: number;
  readonly deviationDb: number;
}

export interface Loop {
  readonly taken: readonly Taken[];
  /** Each with the mean of its positions. */
  readonly speakers: readonly Speaker[];
  /** The filter whose own response was measured. */
  readonly ofFilter?: RunningFilter;
  readonly design?: CorrectionFilter;
  /** Why there is none, although one is wanted. */
  readonly refusal?: string;
  readonly after: readonly Verified[];
}

interface Parts {
  readonly engine: Engine;
  readonly settings: SettingsState;
  readonly filter: FilterState;
  readonly messages: Messages;
}

const takenOf = (snapshot: Snapshot): Taken => ({
  snapshot,
  positions: positionsOfSnapshot(snapshot),
  measurement: measurementOf(snapshot),
});

export class CorrectingState {
  readonly loop$ = new BehaviorSubject<Loop>({ taken: [], speakers: [], after: [] });
  /** The one that the views other than the magnitude show, and that a snapshot keeps. */
  readonly chosen$ = new BehaviorSubject<Taken | undefined>(undefined);
  /** Whether a correction is wanted. */
  readonly on$ = new BehaviorSubject(false);
  readonly target$ = new BehaviorSubject<Snapshot | undefined>(undefined);
  /** The correction that has been made the live filter, and that filter. */
  readonly applied$ = new BehaviorSubject<{ design: CorrectionFilter; filter: Filter } | undefined>(undefined);
  readonly #basis$ = new BehaviorSubject<Pick<Loop, "taken" | "speakers" | "ofFilter">>({ taken: [], speakers: [] });
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
    const options$ = parts.settings.select(({ correction: { phase: _, ...options } }) => options);
    combineLatest([this.#basis$, this.on$, this.target$, options$])
      .pipe(
        switchMap(([basis, on, target, options]): Observable<Loop> => {
          const bare = { ...basis, after: [] };
          if (!on || basis.taken.length === 0) return of(bare);
          // Fitting bands takes seconds, and a curve no time.
          const design$ = defer(() => {
            const order = orderOf(basis, target, options);
            return options.parametric
              ? designInWorker(parts.engine.system, order).pipe(startWith(undefined))
              : of(correctionFilter(...order));
          });
          return design$.pipe(
            map((design) => ({ ...bare, design })),
            catchError((error) => of({ ...bare, refusal: messageOf(error) })),
          );
        }),
      )
      .subscribe(this.loop$);
  }

  /** The correction as a filter. It is turned down by its headroom, so that it cannot clip. */
  get filter(): Filter | undefined {
    const { design } = this.loop$.value;
    const { phase } = this.#parts.settings.value.correction;
    return (
      design && { name: "Correction", gainDb: -Math.ceil(100 * design.headroomDb) / 100, phase, shape: design.shape }
    );
  }

  /** It takes the place of its speaker's measurements or, as another `position`, joins them. The other speaker's stay. */
  use(snapshot: Snapshot, position = false, ofFilter?: RunningFilter): void {
    const { settings, messages } = this.#parts;
    try {
      const latest = takenOf(snapshot);
      const kept = this.#basis$.value.taken.filter(({ snapshot: { speaker } }) =>
        speaker === snapshot.speaker ? position : speaker !== undefined && snapshot.speaker !== undefined,
      );
      const taken = [...kept, latest];
      const speakers = speakersOf(taken.flatMap(({ positions }) => positions));
      const middle = ofFilter ? 0 : 5 * Math.round(medianLevel(latest.positions[0].response, 100, 5000) / 5);
      const { gainRange } = settings.value;
      const inView = middle > gainRange.from + 15 && middle < gainRange.to - 10;
      const centre = Math.max(-200, Math.min(30, middle));
      settings.open("measure", inView ? {} : { gainRange: { from: centre - 35, to: centre + 25 } });
      if (ofFilter) this.on$.next(false);
      this.chosen$.next(latest);
      this.#basis$.next({ taken, speakers, ofFilter });
    } catch (error) {
      messages.error(error);
    }
  }

  /** Leaves one measurement out of the correction. */
  remove(unwanted: Taken): void {
    const taken = this.#basis$.value.taken.filter((each) => each !== unwanted);
    this.chosen$.next(taken.at(-1));
    this.#basis$.next({ taken, speakers: speakersOf(taken.flatMap(({ positions }) => positions)) });
  }

  /** Sets a measurement through the correction beside its target. */
  verify(snapshot: Snapshot): void {
    const loop = this.loop$.value;
    if (!loop.design) return;
    const { parts, each } = loop.design;
    const { correction } = parts[each?.findIndex(({ speaker }) => speaker + 1 === snapshot.speaker) ?? 0] ?? parts[0];
    const response = responseOf(snapshot);
    const headroomDb = -(this.#parts.filter.live.running$.value?.filter.gainDb ?? 0);
    const verified = {
      ...takenOf(snapshot),
      response,
      headroomDb,
      deviationDb: deviationDb(response, correction.target),
    };
    this.chosen$.next(verified);
    this.loop$.next({
      ...loop,
      after: [...loop.after.filter((other) => other.snapshot.speaker !== snapshot.speaker), verified],
    });
  }

  /** Resolves to whether it runs. */
  async apply(): Promise<boolean> {
    const [filter, { design }] = [this.filter, this.loop$.value];
    if (!filter || !design || !(await this.#parts.filter.replace(filter))) return false;
    this.applied$.next({ design, filter });
    return true;
  }
}

function orderOf(
  { taken, speakers }: Pick<Loop, "taken" | "speakers">,
  target: Snapshot | undefined,
  { tilt, bassDb, parametric, ...options }: Omit<Settings["correction"], "phase">,
): Parameters<typeof correctionFilter> {
  // Two channels of one spectrum are two microphones, and only a sweep says which speaker it was of.
  const eachChannel = speakers.length > 1 && taken.every(({ snapshot }) => snapshot.speaker !== undefined);
  return [
    speakers,
    { ...options, target: { curve: target && correctable(target), tilt, bassDb } },
    { eachChannel, parametric: parametric || undefined, sampleRate: taken[0].snapshot.sampleRate || 48000 },
  ];
}
