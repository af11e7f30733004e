/** The window's entry point to live audio. It keeps the chosen source running, and reopens a source that was lost. */

import {
  BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  exhaustMap,
  firstValueFrom,
  map,
  merge,
  NEVER,
  Observable,
  Subject,
  shareReplay,
  startWith,
  switchMap,
  tap,
  timer,
} from "rxjs";
import { deepEqual } from "../dsp/deep-equal.ts";
import type { Filter } from "../filter/filter.ts";
import { type Device, virtualNameOf } from "../formats/devices.ts";
import { messageOf } from "../input-error.ts";
import type { GeneratorSettings } from "../signals/generator.ts";
import type { DisplayFrame } from "./analysis/live-analysis.ts";
import { type AudioSystem, type Source, type SourceChoice, SourceError } from "./audio-system.ts";
import { GeneratorControl } from "./generator-control.ts";
import type { InputStatus, RunningInput } from "./input-status.ts";
import { LiveFilter } from "./live-filter.ts";
import { reconnect } from "./reconnect.ts";
import { runSession, type SessionContext, type SessionSettings } from "./session.ts";

export interface EngineOptions extends SessionSettings {
  readonly system: AudioSystem;
  readonly choice: SourceChoice;
  readonly filter: Filter | undefined;
  readonly monitor: boolean;
  readonly generator$: Observable<GeneratorSettings>;
}

const DEVICE_POLL_MS = 3000;

export class Engine {
  readonly system: AudioSystem;
  readonly choice$: BehaviorSubject<SourceChoice>;
  readonly status$ = new BehaviorSubject<InputStatus>({ state: "opening" });
  /** Emits what the window draws, at most once for each refresh of the display. */
  readonly frames$ = new Subject<DisplayFrame>();
  /** Emits each source before its first sample is analysed. */
  readonly opened$ = new Subject<Source>();
  readonly microphones$: Observable<string[]>;
  readonly speakers$: Observable<string[]>;
  readonly hostDevices$: Observable<Device[]>;
  readonly filter: LiveFilter;
  readonly generator: GeneratorControl;
  /** Whether a microphone or a test signal goes to the speakers. Choosing another source turns it off. */
  readonly monitor$: BehaviorSubject<boolean>;
  /** Emits messages about problems that `status$` does not show, such as a missing output or an invalid filter. */
  readonly faults$ = new Subject<string>();
  readonly #sessionContext: SessionContext;

  #choiceCount = 0;

  constructor({ system, choice, filter, monitor, settings$, output$, routing$, generator$ }: EngineOptions) {
    this.system = system;
    this.choice$ = new BehaviorSubject(choice);
    this.monitor$ = new BehaviorSubject(monitor || isVirtualOutput(choice));
    this.generator = new GeneratorControl(generator$, this.opened$.pipe(map(({ input }) => input.sampleRate)));
    this.filter = new LiveFilter(system, filter);
    this.filter.faults$.subscribe(this.faults$);
    merge(this.filter.running$, this.filter.bypass$).subscribe(() => this.send("filterChanged"));
    this.#sessionContext = {
      system,
      settings$: combineLatest([settings$, this.filter.running$]).pipe(
        map(([settings, running]) => ({ ...settings, filterChannels: running?.fir?.channels.length })),
      ),
      generator: this.generator,
      filter: this.filter,
      monitor$: this.monitor$,
      output$,
      routing$,
      faults$: this.faults$,
      frames$: this.frames$,
    };
    this.choice$
      .pipe(switchMap((each) => this.#keepRunning(each).pipe(startWith({ state: "opening" } as const))))
      .subscribe(this.status$);

    const stateChanges$ = this.status$.pipe(
      map(({ state }) => state),
      distinctUntilChanged(),
    );
    this.hostDevices$ = timer(0, DEVICE_POLL_MS).pipe(
      exhaustMap(() => system.hostDevices()),
      distinctUntilChanged(deepEqual),
      shareReplay(1),
    );
    [this.microphones$, this.speakers$] = (["input", "output"] as const).map((direction) =>
      merge(stateChanges$, system.deviceChanges$).pipe(
        switchMap(() => system.deviceLabels(direction)),
        shareReplay(1),
      ),
    );
  }

  get running(): RunningInput | undefined {
    const status = this.status$.value;
    return "source" in status ? status : undefined;
  }

  /**
   * Changes the source. If a file cannot be played, it rejects and the current source runs on. The last choice wins.
   */
  async choose(pending: SourceChoice | Promise<SourceChoice>): Promise<void> {
    const choiceNumber = ++this.#choiceCount;
    const choice = pending instanceof Promise ? await pending : pending;
    const file = choice.kind === "file" ? choice.file : choice.kind === "microphone" ? choice.playback : undefined;
    if (file) await this.system.checkFile(file);
    if (choiceNumber !== this.#choiceCount) return;
    this.monitor$.next(isVirtualOutput(choice));
    this.choice$.next(choice);
  }

  retry(): void {
    this.choice$.next(this.choice$.value);
  }

  /** Passes a command to the analysis, if a source is running. */
  send(command: "reset" | "resetClipping" | "filterChanged"): void {
    this.running?.analysis.worker.send(command);
  }

  #keepRunning(choice: SourceChoice): Observable<InputStatus> {
    const run$ = opened(() => this.system.open(choice, this.generator.options)).pipe(
      tap((source) => this.opened$.next(source)),
      switchMap((source) => runSession(source, this.#sessionContext)),
    );
    return new Observable((subscriber) => {
      const signal = { aborted: false };
      subscriber.add(() => Object.assign(signal, { aborted: true }));
      const run = () =>
        new Promise((_, error) => subscriber.add(run$.subscribe({ next: (status) => subscriber.next(status), error })));
      void reconnect(run, signal, (error) => {
        const fault =
          error instanceof SourceError ? error : new SourceError("failed", `${messageOf(error)} Try again.`);
        if (fault.reason === "crashed") this.faults$.next(fault.message);
        subscriber.next({ state: "failed", fault });
        // After a general failure, only the user tries again.
        if (fault.reason === "failed") return firstValueFrom(NEVER);
        return fault.reason === "denied" ? firstValueFrom(this.system.permitted$) : undefined;
      });
    });
  }
}

/** Whether the source is a virtual output. Other programs' sound is then heard only if Earglass plays it. */
export const isVirtualOutput = (choice: SourceChoice): boolean =>
  choice.kind === "device" && virtualNameOf(choice.id) !== undefined;

/** Emits the source once it is open. Unsubscribing closes the source, even if it is still being opened. */
function opened(open: () => Promise<Source>): Observable<Source> {
  return new Observable((subscriber) => {
    open().then(
      (source) => {
        subscriber.add(() => source.close());
        subscriber.next(source);
      },
      (error) => subscriber.error(error),
    );
  });
}
