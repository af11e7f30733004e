import {
  BehaviorSubject,
  concat,
  concatMap,
  defer,
  finalize,
  first,
  merge,
  type Observable,
  of,
  Subject,
  Subscription,
  switchMap,
  take,
  takeUntil,
  tap,
  timer,
} from "rxjs";
import { prepareSweep, type SweepRun } from "../../api/measure.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { fixedConvolver } from "../../filter/create-convolver.ts";
import { createRouting } from "../../filter/routing.ts";
import type { Settings } from "../../formats/settings.ts";
import { InputError, messageOf } from "../../input-error.ts";
import { isVirtualOutput } from "../../live/engine.ts";
import type { RunningInput } from "../../live/input-status.ts";
import type { TakeRequest } from "../../live/jobs/take.ts";
import { measureLive } from "../../live/measure-live.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { pinkNoiseLoop } from "../../signals/loops.ts";
import type { FilterProps } from "../filter/props.ts";
import type { CorrectingState } from "./correcting.ts";
import { signalPair } from "./signal-pair.ts";

/** Runs the level check or one measurement at a time, and passes each result to the correction. */

interface Parts extends Pick<FilterProps, "engine" | "settings" | "filter" | "calibration"> {
  readonly correcting: CorrectingState;
}

/** `add` keeps the speaker's earlier positions. `verify` measures every corrected speaker through the live filter. */
export type Purpose = "replace" | "add" | "verify";
type SpeakerChoice = Settings["measuring"]["speaker"];

/** The wait before a noise measurement, in which the sound arrives and the room reaches a steady state. */
const SETTLE_MS = 1200;
/** The maximum round-trip latency from the output to the input. */
const LATENCY_SECONDS = 1.5;
const CHECK_FADE_SECONDS = 0.3;
const SIDES = ["left", "right"] as const;

const playsOnSide = (speaker: SpeakerChoice, side: number) => speaker === "both" || speaker === SIDES[side];

export class MeasuringState {
  /** The progress runs from 0 to 1 while a measurement records, and stays at 1 during the calculation. */
  readonly progress$ = new BehaviorSubject<{ purpose: Purpose; share: number } | undefined>(undefined);
  readonly checking$ = new BehaviorSubject(false);
  readonly fault$ = new BehaviorSubject<string | undefined>(undefined);
  readonly #parts: Parts;
  #running: Subscription | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    parts.engine.choice$.subscribe(() => this.cancel());
  }

  measure(purpose: Purpose): void {
    const { settings, correcting } = this.#parts;
    const { reference, speaker } = settings.value.measuring;
    const speakers = purpose === "verify" && correcting.session$.value.design?.eachChannel ? SIDES : [speaker];
    const takes$ =
      reference === "sweep"
        ? concat(...speakers.map((each) => defer(() => this.#sweep(each, purpose))))
        : defer(() => this.#noise(purpose));
    const playsTestSignal = reference === "sweep" || reference === "generator";
    const measurement$ = playsTestSignal ? this.#withoutMonitoring(takes$) : takes$;
    this.#run(measurement$.pipe(finalize(() => this.progress$.next(undefined))));
  }

  /** Plays pink noise on the chosen speaker at the measurement level, and restarts it if either setting changes. */
  checkLevel(): void {
    const { settings } = this.#parts;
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
    this.#run(this.#withoutMonitoring(noise$).pipe(finalize(() => this.checking$.next(false))));
  }

  cancel(): void {
    this.#running?.unsubscribe();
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
   *
   * A virtual output is refused: it cannot hear the speakers, and other programs are audible only while it is monitored.
   */
  #withoutMonitoring(playback$: Observable<unknown>): Observable<unknown> {
    const { choice$, monitor$ } = this.#parts.engine;
    return defer(() => {
      if (isVirtualOutput(choice$.value))
        throw new InputError(
          "While “Filter system audio” is on, the source is the sound of other programs, so it cannot hear the speakers. Choose a microphone as the source.",
        );
      monitor$.next(false);
      const monitoringResumed$ = monitor$.pipe(
        first(Boolean),
        tap(() => this.fault$.next("The test signal was stopped, because “Hear the input” was turned on.")),
      );
      return playback$.pipe(takeUntil(monitoringResumed$));
    });
  }

  get #input(): RunningInput {
    const { running } = this.#parts.engine;
    if (running) return running;
    throw new InputError("There is no input to measure. Choose a source first.");
  }

  /** The left speaker always plays the timing marks, so that the delays of the two speakers can be compared. */
  #sweep(speaker: SpeakerChoice, purpose: Purpose): Observable<unknown> {
    const { engine, settings } = this.#parts;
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
      calibration: this.#parts.calibration.corrections$.value.calibration,
    });
    const { outputs } = sweep;
    const taps = purpose === "verify" ? engine.filter.running$.value?.fir?.channels : undefined;
    if (taps) fixedConvolver(createRouting(taps, SIDES.length), 8192).process(outputs, outputs);
    engine.generator.on$.next(false);
    const seconds = outputs[0].length / sampleRate + LATENCY_SECONDS;
    const done = new Subject<void>();
    return merge(
      this.#take(running, { kind: "take", ...pair, seconds, cannotRepeat: true }, purpose, sweep).pipe(
        finalize(() => done.next()),
      ),
      running.source.output.play(outputs).pipe(takeUntil(done)),
    );
  }

  /** Measures with noise, music or a loop-back. The filter is suspended, unless it is being measured or verified. */
  #noise(purpose: Purpose): Observable<unknown> {
    const { engine, settings, filter } = this.#parts;
    const { measuring, generator, routing } = settings.value;
    const { reference, seconds } = measuring;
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
    this.progress$.next({ purpose, share: 0 });
    return timer(SETTLE_MS).pipe(
      concatMap(() => this.#take(running, request, purpose)),
      tap((update) => update === 1 && restore.unsubscribe()),
      finalize(() => restore.unsubscribe()),
    );
  }

  #take(
    { source, analysis }: RunningInput,
    request: TakeRequest,
    purpose: Purpose,
    sweep?: SweepRun,
  ): Observable<number | Measurement> {
    const { engine, correcting } = this.#parts;

    const measuresFilter = request.measured.role === "filtered";
    this.progress$.next({ purpose, share: 0 });
    const calibration = measuresFilter ? undefined : this.#parts.calibration.corrections$.value.calibration;
    return measureLive(engine.system, analysis, request, { sweep, calibration }).pipe(
      tap((update) => {
        if (typeof update === "number") return this.progress$.next({ purpose, share: update });
        const now = new Date();
        const subject = update.speaker === undefined ? "Response" : defaultChannelNames(2)[update.speaker];
        const name = `${subject}${purpose === "verify" ? ", corrected," : ""} ${now.toLocaleTimeString()}`;
        const measurement = { ...update, name, source: source.name, time: now.toISOString() };
        if (purpose === "verify") correcting.verify(measurement);
        else
          correcting.use([measurement], purpose === "add", measuresFilter ? engine.filter.running$.value : undefined);
      }),
    );
  }
}
