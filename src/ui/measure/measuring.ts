import {
  BehaviorSubject,
  concat,
  concatMap,
  defer,
  endWith,
  finalize,
  first,
  ignoreElements,
  merge,
  type Observable,
  of,
  Subject,
  Subscription,
  startWith,
  switchMap,
  take,
  takeUntil,
  tap,
  timer,
} from "rxjs";
import { playbackOf, prepareSweep, type SweepRun } from "../../api/measure.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import type { Device } from "../../formats/devices.ts";
import type { Settings } from "../../formats/settings.ts";
import { InputError, messageOf } from "../../input-error.ts";
import { isVirtualOutput } from "../../live/engine.ts";
import type { RunningInput } from "../../live/input-status.ts";
import type { TakeRequest } from "../../live/jobs/take.ts";
import { measureLive } from "../../live/measure-live.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { pinkNoiseLoop } from "../../signals/loops.ts";
import type { FilterProps } from "../filter/props.ts";
import { derive } from "../state/derive.ts";
import type { CorrectingState } from "./correcting.ts";
import { playsOnSpeakers, type ReferenceKind, signalPair } from "./signal-pair.ts";
import { monitorWarning, sourceRefusal } from "./source-check.ts";

/** Runs the level check or one measurement at a time, and passes each result to the correction. */

interface Dependencies extends Pick<FilterProps, "engine" | "settings" | "filter" | "calibration"> {
  readonly correcting: CorrectingState;
}

/** `add` keeps the speaker's earlier positions. `verify` measures every corrected speaker through the live filter. */
export type Purpose = "replace" | "add" | "verify";
type SpeakerChoice = Settings["measuring"]["speaker"];

/** One press of a button that measures. */
interface Run {
  readonly purpose: Purpose;
  readonly reference: ReferenceKind;
}

/** The wait before a noise measurement, in which the sound arrives and the room reaches a steady state. */
const SETTLE_MS = 1200;
/** The maximum round-trip latency from the output to the input. */
const LATENCY_SECONDS = 1.5;
/** The recording waits this long for a sweep that starts late. */
const MAX_WAIT_SECONDS = 30;
const CHECK_FADE_SECONDS = 0.3;
const SIDES = ["left", "right"] as const;

const playsOnSide = (speaker: SpeakerChoice, side: number) => speaker === "both" || speaker === SIDES[side];

export class MeasuringState {
  /** The progress runs from 0 to 1 while a measurement records, and stays at 1 during the calculation. */
  readonly progress$ = new BehaviorSubject<(Run & { fraction: number }) | undefined>(undefined);
  readonly checking$ = new BehaviorSubject(false);
  readonly fault$ = new BehaviorSubject<string | undefined>(undefined);
  readonly devices$: BehaviorSubject<readonly Device[]>;
  readonly #dependencies: Dependencies;
  #running: Subscription | undefined;

  constructor(dependencies: Dependencies) {
    this.#dependencies = dependencies;
    this.devices$ = derive<readonly Device[]>(dependencies.engine.hostDevices$.pipe(startWith([])));
    dependencies.engine.choice$.subscribe(() => {
      this.cancel();
      this.fault$.next(undefined);
    });
  }

  measure(purpose: Purpose): void {
    const measurement$ = defer(() => {
      const { reference, speakers } = this.#plan(purpose);
      const run = { purpose, reference };
      const takes$ =
        reference === "sweep"
          ? concat(...speakers.map((each) => defer(() => this.#sweep(each, run))))
          : defer(() => this.#noise(run));
      if (!playsOnSpeakers(reference)) return takes$;
      return this.#withMicrophone(reference === "file" ? takes$ : this.#withoutMonitoring(takes$));
    });
    this.#run(measurement$.pipe(finalize(() => this.progress$.next(undefined))));
  }

  /** Plays pink noise on the chosen speaker at the measurement level, and restarts it if either setting changes. */
  checkLevel(): void {
    const { settings } = this.#dependencies;
    const wanted$ = settings.select(
      ({ generator, measuring }) =>
        ({
          levelDb: generator.levelDb,
          speaker: measuring.reference === "sweep" ? measuring.speaker : "both",
        }) as const,
    );
    const noise$ = wanted$.pipe(
      switchMap(({ levelDb, speaker }) => {
        const { input, output } = this.#input.source;
        const fade = CHECK_FADE_SECONDS * input.sampleRate;
        const noise = pinkNoiseLoop(input.sampleRate, levelDb).map((sample, n) => sample * Math.min(1, n / fade));
        this.checking$.next(true);
        return concat(
          output.play(SIDES.map((_, side) => (playsOnSide(speaker, side) ? noise : new Float32Array(noise.length)))),
          of("ended"),
        );
      }),
      take(1),
    );
    this.#run(this.#withMicrophone(this.#withoutMonitoring(noise$)).pipe(finalize(() => this.checking$.next(false))));
  }

  cancel(): void {
    this.#running?.unsubscribe();
  }

  /**
   * A verification plays the speakers that the correction was designed from, whatever is selected by now. Only a sweep
   * can play one speaker alone. The selection counts if nobody recorded which speaker played, as in an imported curve.
   */
  #plan(purpose: Purpose): { reference: ReferenceKind; speakers: readonly SpeakerChoice[] } {
    const { reference, speaker } = this.#dependencies.settings.value.measuring;
    if (purpose !== "verify") return { reference, speakers: [speaker] };
    const { measurements } = this.#dependencies.correcting.session$.value;
    const channels = [...new Set(measurements.flatMap((each) => each.speaker ?? []))].sort();
    if (channels.some((channel) => channel >= SIDES.length))
      throw new InputError(
        "The window can sweep only the left and the right speaker. Use earglass measure for others.",
      );
    if (channels.length > 0) return { reference: "sweep", speakers: channels.map((channel) => SIDES[channel]) };
    const measuredLive = measurements.some(({ fileChannel }) => fileChannel === undefined);
    return { reference: reference === "filter" ? "sweep" : reference, speakers: [measuredLive ? "both" : speaker] };
  }

  #run(work$: Observable<unknown>): void {
    this.cancel();
    this.fault$.next(undefined);
    this.#running = work$.subscribe({ error: (error) => this.fault$.next(messageOf(error)) });
  }

  /**
   * Runs `playback$`, which plays a test signal for a microphone, with monitoring off so that the microphone cannot
   * howl. Monitoring stays off afterwards, because the speakers may have been turned up meanwhile. If the user turns it
   * on again, the test signal stops.
   */
  #withoutMonitoring(playback$: Observable<unknown>): Observable<unknown> {
    const { monitor$ } = this.#dependencies.engine;
    return defer(() => {
      monitor$.next(false);
      const monitoringResumed$ = monitor$.pipe(
        first(Boolean),
        tap(() => this.fault$.next("The test signal was stopped, because “Hear the input” was turned on.")),
      );
      return playback$.pipe(takeUntil(monitoringResumed$));
    });
  }

  /**
   * Refuses a source that cannot hear the speakers, before `work$` changes anything. With a virtual output as the source,
   * turning monitoring off would mute other programs.
   */
  #withMicrophone(work$: Observable<unknown>): Observable<unknown> {
    return defer(() => {
      const refusal = sourceRefusal(this.#dependencies.engine.choice$.value);
      if (refusal) throw new InputError(refusal);
      return work$;
    });
  }

  get #input(): RunningInput {
    const { running } = this.#dependencies.engine;
    if (running) return running;
    throw new InputError("There is no input to measure. Choose a source first.");
  }

  /** The left speaker always plays the timing marks, so that the delays of the two speakers can be compared. */
  #sweep(speaker: SpeakerChoice, run: Run): Observable<unknown> {
    const { engine, settings } = this.#dependencies;
    const { measuring, generator, routing } = settings.value;
    const running = this.#input;
    const { sampleRate } = running.source.input;
    const pair = signalPair("sweep", running, engine, routing.inputs);
    const sweep = prepareSweep({
      sampleRate,
      levelDb: generator.levelDb,
      seconds: measuring.seconds,
      decaySeconds: measuring.decaySeconds,
      channelCount: SIDES.length,
      speaker: speaker === "both" ? undefined : SIDES.indexOf(speaker),
      marksChannel: 0,
      calibration: this.#dependencies.calibration.corrections$.value.calibration,
    });
    const taps = run.purpose === "verify" ? engine.filter.running$.value?.fir?.channels : undefined;
    const playback = playbackOf(sweep, taps);
    engine.generator.on$.next(false);
    const seconds = playback[0].length / sampleRate + LATENCY_SECONDS;
    const request: TakeRequest = { kind: "take", ...pair, seconds, maxSeconds: seconds + MAX_WAIT_SECONDS };
    // A busy machine may start the playback late, so the recording ends after the playback and not after a fixed time.
    const played$ = new Subject<unknown>();
    return merge(
      this.#take(running, request, run, sweep, played$),
      running.source.output.play(playback).pipe(
        endWith(undefined),
        concatMap(() => timer(1000 * LATENCY_SECONDS)),
        tap((tick) => played$.next(tick)),
        ignoreElements(),
      ),
    );
  }

  /** Measures with noise, music or a loop-back. The filter is suspended, unless it is being measured or verified. */
  #noise(run: Run): Observable<unknown> {
    const { purpose, reference } = run;
    const { engine, settings, filter } = this.#dependencies;
    const { measuring, generator, routing } = settings.value;
    const { seconds } = measuring;
    const running = this.#input;
    const request: TakeRequest = { kind: "take", seconds, ...signalPair(reference, running, engine, routing.inputs) };
    const throughFilter = purpose === "verify" || reference === "filter";
    const restore = new Subscription(() => {
      if (reference === "generator") engine.generator.on$.next(false);
      filter.forceBypass$.next(false);
    });
    // Bypassing the filter on other programs' sound would make that sound jump in level.
    filter.forceBypass$.next(!throughFilter && !isVirtualOutput(engine.choice$.value));
    if (throughFilter) filter.bypassed$.next(false);
    if (reference === "generator") {
      // Only noise covers every frequency at every moment.
      if (generator.signal !== "white") settings.changeGroup("generator", { signal: "pink" });
      engine.generator.on$.next(true);
    }
    this.progress$.next({ ...run, fraction: 0 });
    return timer(SETTLE_MS).pipe(
      concatMap(() => this.#take(running, request, run)),
      tap((update) => update === 1 && restore.unsubscribe()),
      finalize(() => restore.unsubscribe()),
    );
  }

  #take(
    { source, analysis }: RunningInput,
    request: TakeRequest,
    run: Run,
    sweep?: SweepRun,
    played$?: Observable<unknown>,
  ): Observable<number | Measurement> {
    const { engine, correcting } = this.#dependencies;
    const { purpose, reference } = run;
    const filter = engine.filter.running$.value;
    const { design } = correcting.session$.value;
    const measuresFilter = reference === "filter";
    const calibration = measuresFilter ? undefined : this.#dependencies.calibration.corrections$.value.calibration;
    this.progress$.next({ ...run, fraction: 0 });
    return measureLive(engine.system, analysis, request, { sweep, calibration }, played$).pipe(
      tap((update) => {
        if (typeof update === "number") return this.progress$.next({ ...run, fraction: update });
        const now = new Date();
        const unnamed = measuresFilter ? "Filter" : sweep ? "Both" : "Response";
        const subject = update.speaker === undefined ? unnamed : defaultChannelNames(2)[update.speaker];
        const name = `${subject}${purpose === "verify" ? ", corrected," : ""} ${now.toLocaleTimeString()}`;
        const caveat = playsOnSpeakers(reference) && monitorWarning(engine.choice$.value, this.devices$.value);
        const warnings = caveat ? [caveat, ...update.warnings] : update.warnings;
        const measurement = { ...update, name, warnings, source: source.name, time: now.toISOString() };
        if (purpose === "verify") correcting.verify(measurement, design, filter);
        else correcting.use([measurement], purpose === "add", measuresFilter ? filter : undefined);
      }),
    );
  }
}
