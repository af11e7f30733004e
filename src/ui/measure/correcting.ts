import {
  BehaviorSubject,
  catchError,
  combineLatest,
  defer,
  distinctUntilChanged,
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
import { assumesPinkNoise, checkCorrectable, snapshotToMeasurements } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { designInWorker } from "../../live/measure-live.ts";
import { deviationDb } from "../../measure/correction/correction.ts";
import { groupBySpeaker, type Speaker, speakerChannel } from "../../measure/correction/speakers.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { FilterProps } from "../filter/props.ts";
import type { LibraryState } from "../snapshots/library.ts";
import { type GatedMeasurements, gateAll } from "./gating.ts";
import { type ListedMeasurement, MeasurementList, type NewMeasurement } from "./measurement-list.ts";
import type { ViewSettings } from "./view-options.ts";

/** Designs the correction of the measurements that are in use, and verifies it with new measurements. */

/** A measurement that was made through the correction. */
export interface Verification {
  readonly measurement: Measurement;
  /** The response under the same gate as the measurements that were corrected. */
  readonly gated: Measurement;
  /** The gain by which the filter was turned down. */
  readonly headroomDb: number;
  readonly deviationDb: number;
}

export interface CorrectionSession extends Omit<GatedMeasurements, "measurements"> {
  /** The measurements that are in use. */
  readonly measurements: readonly Measurement[];
  /** The gated measurements grouped by speaker, with the mean of each speaker's positions. */
  readonly speakers: readonly Speaker[];
  /** The live filter, if the measurement is of that filter instead of a speaker. */
  readonly measuredFilter?: RunningFilter;
  readonly design?: CorrectionFilter;
  /** The reason why no correction could be designed. */
  readonly refusal?: string;
  /** The latest verification of this design for each speaker, in channel order. */
  readonly verifications: readonly Verification[];
}

interface Dependencies extends Pick<FilterProps, "engine" | "settings" | "filter" | "messages"> {
  readonly library: LibraryState;
  readonly viewSettings$: Observable<ViewSettings>;
}

const kindOf = ({ speaker }: Measurement) => (speaker === undefined ? "response" : "speaker");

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
  readonly list: MeasurementList;
  readonly chosen$: MeasurementList["chosen$"];
  /** True while the user wants a correction to be designed. */
  readonly on$ = new BehaviorSubject(false);
  readonly target$ = new BehaviorSubject<Snapshot | undefined>(undefined);
  /** The correction that was last made the live filter, and the filter that was built from it. */
  readonly applied$ = new BehaviorSubject<{ design: CorrectionFilter; filter: Filter } | undefined>(undefined);
  readonly #dependencies: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#dependencies = dependencies;
    const options$ = dependencies.settings.select(({ correction: { phase: _, ...options } }) => options);
    this.list = new MeasurementList(dependencies.library, dependencies.messages);
    this.chosen$ = this.list.chosen$;
    const gate$ = dependencies.viewSettings$.pipe(
      distinctUntilChanged((a, b) => a.gateMs === b.gateMs && a.cycles === b.cycles),
      map(({ gateMs, cycles }) => ({ gateSeconds: gateMs && gateMs / 1000, cycles })),
    );
    const grouped$ = combineLatest([this.list.inUse$, gate$], (entries, gate) => {
      const measurements = entries.map(({ measurement }) => measurement);
      const gated = gateAll(measurements, gate);
      const measuredFilter = entries.at(-1)?.filter;
      return { ...gated, measurements, measuredFilter, speakers: groupBySpeaker(gated.measurements) };
    });
    const designed$ = combineLatest([grouped$, this.on$, this.target$, options$]).pipe(
      switchMap(([basis, on, target, options]): Observable<CorrectionSession> => {
        const undesigned = { ...basis, verifications: [] };
        if (!on || basis.measurements.length === 0) return of(undesigned);
        // Fitting bands takes seconds, so it runs in a worker. A curve is designed at once.
        const design$ = defer(() => {
          const request = designRequest(undesigned, target, options);
          return options.parametric
            ? designInWorker(dependencies.engine.system, request).pipe(startWith(undefined))
            : of(correct(...request));
        });
        return design$.pipe(
          map((design) => ({ ...undesigned, design })),
          catchError((error) => of({ ...undesigned, refusal: messageOf(error) })),
        );
      }),
    );
    combineLatest([designed$, this.list.entries$], (session, entries) => ({
      ...session,
      verifications: verificationsOf(session, entries),
    })).subscribe(this.session$);
  }

  /** Returns the correction as a filter. The filter is turned down by its headroom, so that it cannot clip. */
  get filter(): Filter | undefined {
    const { design } = this.session$.value;
    const { phase } = this.#dependencies.settings.value.correction;
    return (
      design && { name: "Correction", gainDb: -Math.ceil(100 * design.headroomDb) / 100, phase, shape: design.shape }
    );
  }

  /** Adds a snapshot as a further position of its speaker, and offers to use it alone instead. */
  open(snapshot: Snapshot): void {
    const { messages } = this.#dependencies;
    messages.attempt(() => {
      const labels = { note: snapshot.note, colour: snapshot.colour };
      const channels = readSnapshot(snapshot).map(
        (measurement): NewMeasurement => ({
          measurement,
          labels,
          saved: true,
          kind: snapshot.kind ? kindOf(measurement) : "spectrum",
        }),
      );
      this.#show(channels, true);
      if (!snapshot.kind) messages.info(assumesPinkNoise(titleOf(snapshot)));
      const channel = speakerChannel(channels[0].measurement);
      const count = this.session$.value.measurements.filter((each) => speakerChannel(each) === channel).length;
      if (count === 1) return messages.dismiss("opened");
      messages.info(`${titleOf(snapshot)} is one of ${count} positions, which are averaged.`, {
        topic: "opened",
        action: { label: "Use it alone", run: () => this.#show(channels, false) },
      });
    });
  }

  /**
   * Takes the channels of one new measurement. They set aside the earlier measurements of the same speaker, or join them
   * if `asPosition` is true. `filter` is the live filter, if that was measured instead of a speaker.
   */
  use(channels: readonly Measurement[], asPosition = false, filter?: RunningFilter): void {
    const kind = filter ? "filter" : kindOf(channels[0]);
    this.#show(
      channels.map((measurement) => ({ measurement, kind, filter, saved: false })),
      asPosition,
    );
  }

  /** Takes a measurement that was made through `filter`, to test `design`. */
  verify(measurement: Measurement, design: CorrectionFilter | undefined, filter: RunningFilter | undefined): void {
    this.list.add([{ measurement, kind: "verification", design, filter, saved: false }], false);
  }

  /** Opens Measure on these channels of one measurement. */
  #show(channels: readonly NewMeasurement[], asPosition: boolean): void {
    const { settings } = this.#dependencies;
    const [{ measurement, kind }] = channels;
    const medianDb = kind === "filter" ? 0 : 5 * Math.round(medianLevel(measurement, 100, 5000) / 5);
    const { gainRange } = settings.value;
    const inView = medianDb > gainRange.from + 15 && medianDb < gainRange.to - 10;
    const centre = Math.max(-200, Math.min(30, medianDb));
    settings.open("measure", inView ? {} : { gainRange: { from: centre - 35, to: centre + 25 } });
    if (kind === "filter") this.on$.next(false);
    this.list.add(channels, asPosition);
  }

  /** Makes the correction the live filter. Resolves to true if the filter is running. */
  async apply(): Promise<boolean> {
    const [filter, { design }] = [this.filter, this.session$.value];
    if (!filter || !design || !(await this.#dependencies.filter.replace(filter))) return false;
    this.applied$.next({ design, filter });
    return true;
  }
}

/** Compares each measurement that was made through the session's correction with its target. */
function verificationsOf({ design, gate }: CorrectionSession, entries: readonly ListedMeasurement[]): Verification[] {
  if (design === undefined) return [];
  return entries
    .filter((each) => each.included && each.design === design)
    .sort((a, b) => (a.measurement.speaker ?? 0) - (b.measurement.speaker ?? 0))
    .map(({ measurement, filter }) => {
      const part =
        design.speakerCorrections.find(({ speakers }) => speakers[0].channel === measurement.speaker) ??
        design.speakerCorrections[0];
      const [gated] = gateAll([measurement], gate).measurements;
      const headroomDb = -(filter?.filter.gainDb ?? 0);
      return { measurement, gated, headroomDb, deviationDb: deviationDb(gated, part.correction.target) };
    });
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
