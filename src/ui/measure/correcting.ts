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
import { type CorrectionFilter, correct } from "../../api/correct.ts";
import { medianLevel } from "../../dsp/level-curve.ts";
import type { Filter } from "../../filter/filter.ts";
import type { Settings } from "../../formats/settings.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { checkCorrectable, snapshotToMeasurements } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { designInWorker } from "../../live/measure-live.ts";
import { deviationDb } from "../../measure/correction/correction.ts";
import { groupBySpeaker, type Speaker } from "../../measure/correction/speakers.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { FilterProps } from "../filter/props.ts";

/** Holds the measurements, designs their correction, and verifies it with new measurements. */

/** A measurement that was made through the correction. */
export interface Verification {
  readonly measurement: Measurement;
  /** The gain by which the filter was turned down. */
  readonly headroomDb: number;
  readonly deviationDb: number;
}

export interface CorrectionSession {
  readonly measurements: readonly Measurement[];
  /** The measurements grouped by speaker, with the mean of each speaker's positions. */
  readonly speakers: readonly Speaker[];
  /** The live filter, if the measurement is of that filter instead of a speaker. */
  readonly measuredFilter?: RunningFilter;
  readonly design?: CorrectionFilter;
  /** The reason why no correction could be designed. */
  readonly refusal?: string;
  readonly verifications: readonly Verification[];
}

type Parts = Pick<FilterProps, "engine" | "settings" | "filter" | "messages">;

/** Returns a measurement for each channel of a snapshot. Throws an InputError if it cannot be used for a correction. */
function readSnapshot(snapshot: Snapshot): Measurement[] {
  const title = titleOf(snapshot);
  checkCorrectable(snapshot, title);
  return snapshotToMeasurements(snapshot).map((each, index, { length }) => ({
    ...each,
    name: length > 1 ? `${title}, channel ${index + 1}` : title,
  }));
}

export class CorrectingState {
  readonly session$ = new BehaviorSubject<CorrectionSession>({ measurements: [], speakers: [], verifications: [] });
  /** The selected measurement. Every view except the magnitude shows only this one, and a snapshot saves it. */
  readonly chosen$ = new BehaviorSubject<Measurement | undefined>(undefined);
  /** True while the user wants a correction to be designed. */
  readonly on$ = new BehaviorSubject(false);
  readonly target$ = new BehaviorSubject<Snapshot | undefined>(undefined);
  /** The correction that was last made the live filter, and the filter that was built from it. */
  readonly applied$ = new BehaviorSubject<{ design: CorrectionFilter; filter: Filter } | undefined>(undefined);
  readonly #basis$ = new BehaviorSubject<Pick<CorrectionSession, "measurements" | "measuredFilter">>({
    measurements: [],
  });
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
    const options$ = parts.settings.select(({ correction: { phase: _, ...options } }) => options);
    const grouped$ = this.#basis$.pipe(map((basis) => ({ ...basis, speakers: groupBySpeaker(basis.measurements) })));
    combineLatest([grouped$, this.on$, this.target$, options$])
      .pipe(
        switchMap(([basis, on, target, options]): Observable<CorrectionSession> => {
          const undesigned = { ...basis, verifications: [] };
          if (!on || basis.measurements.length === 0) return of(undesigned);
          // Fitting bands takes seconds, so it runs in a worker. A curve is designed at once.
          const design$ = defer(() => {
            const request = designRequest(undesigned, target, options);
            return options.parametric
              ? designInWorker(parts.engine.system, request).pipe(startWith(undefined))
              : of(correct(...request));
          });
          return design$.pipe(
            map((design) => ({ ...undesigned, design })),
            catchError((error) => of({ ...undesigned, refusal: messageOf(error) })),
          );
        }),
      )
      .subscribe(this.session$);
  }

  /** Returns the correction as a filter. The filter is turned down by its headroom, so that it cannot clip. */
  get filter(): Filter | undefined {
    const { design } = this.session$.value;
    const { phase } = this.#parts.settings.value.correction;
    return (
      design && { name: "Correction", gainDb: -Math.ceil(100 * design.headroomDb) / 100, phase, shape: design.shape }
    );
  }

  open(snapshot: Snapshot): void {
    this.#parts.messages.attempt(() => this.use(readSnapshot(snapshot)));
  }

  /**
   * Takes the channels of one new measurement. They replace the earlier measurements of the same speaker, or join them
   * if `asPosition` is true. The measurements of the other speaker stay.
   */
  use(channels: readonly Measurement[], asPosition = false, measuredFilter?: RunningFilter): void {
    const { settings } = this.#parts;
    const [latest] = channels;
    const remaining = this.#basis$.value.measurements.filter(({ speaker }) =>
      speaker === latest.speaker ? asPosition : speaker !== undefined && latest.speaker !== undefined,
    );
    const medianDb = measuredFilter ? 0 : 5 * Math.round(medianLevel(latest, 100, 5000) / 5);
    const { gainRange } = settings.value;
    const inView = medianDb > gainRange.from + 15 && medianDb < gainRange.to - 10;
    const centre = Math.max(-200, Math.min(30, medianDb));
    settings.open("measure", inView ? {} : { gainRange: { from: centre - 35, to: centre + 25 } });
    if (measuredFilter) this.on$.next(false);
    this.chosen$.next(latest);
    this.#basis$.next({ measurements: [...remaining, ...channels], measuredFilter });
  }

  /** Leaves one measurement out of the correction. */
  remove(unwanted: Measurement): void {
    const measurements = this.#basis$.value.measurements.filter((each) => each !== unwanted);
    this.chosen$.next(measurements.at(-1));
    this.#basis$.next({ measurements });
  }

  /** Compares a measurement that was made through the correction with its target. */
  verify(measurement: Measurement): void {
    const session = this.session$.value;
    if (!session.design) return;
    const { parts } = session.design;
    const { correction } = parts.find(({ speakers }) => speakers[0].channel === measurement.speaker) ?? parts[0];
    const headroomDb = -(this.#parts.filter.live.running$.value?.filter.gainDb ?? 0);
    const verification = { measurement, headroomDb, deviationDb: deviationDb(measurement, correction.target) };
    const others = session.verifications.filter((other) => other.measurement.speaker !== measurement.speaker);
    this.chosen$.next(measurement);
    this.session$.next({ ...session, verifications: [...others, verification] });
  }

  /** Makes the correction the live filter. Resolves to true if the filter is running. */
  async apply(): Promise<boolean> {
    const [filter, { design }] = [this.filter, this.session$.value];
    if (!filter || !design || !(await this.#parts.filter.replace(filter))) return false;
    this.applied$.next({ design, filter });
    return true;
  }
}

function designRequest(
  { measurements, speakers }: CorrectionSession,
  target: Snapshot | undefined,
  options: Omit<Settings["correction"], "phase">,
): Parameters<typeof correct> {
  // The two channels of a spectrum are two microphones. Only a sweep records which speaker played.
  const eachChannel = speakers.length > 1 && measurements.every(({ speaker }) => speaker !== undefined);
  const { sampleRate = 48000 } = measurements[0];
  // The means are passed on, so that the positions are not averaged again at each change of an option.
  const means = speakers.map(({ channel, mean }) => ({ ...mean, speaker: channel }));
  return [means, { ...options, target: target && readSnapshot(target), eachChannel, sampleRate }];
}
