/** Which frequencies and levels the plot shows, and where its cursor stands. */

import { BehaviorSubject, combineLatest, distinctUntilChanged, filter, map, type Observable, startWith } from "rxjs";
import type { SpectrumReading } from "../engine/shared/live-spectrum.ts";
import { DEFAULT_SETTINGS, LEVEL_LIMITS } from "../formats/settings.ts";
import { Axis, type Limits } from "./plots/axis.ts";
import type { SettingsState } from "./settings-state.ts";

export interface View {
  readonly frequency: Axis;
  readonly level: Axis;
}

const AUDIO_BAND = { from: 20, to: 20000 };
const LOWEST_LOG_HZ = 1;
const LEVELS: Limits = { ...LEVEL_LIMITS, leastSpan: 1 };

export class Viewport {
  readonly view$: BehaviorSubject<View>;
  /** In Hz. */
  readonly cursor$ = new BehaviorSubject<number | undefined>(undefined);
  readonly #settings: SettingsState;

  constructor(settings: SettingsState, spectrum$: Observable<SpectrumReading | undefined>) {
    this.#settings = settings;
    this.view$ = new BehaviorSubject(this.#viewAt(48000));
    const sampleRate$ = spectrum$.pipe(
      filter((spectrum) => spectrum !== undefined),
      map((spectrum) => spectrum.settings.sampleRate),
      startWith(48000),
      distinctUntilChanged(),
    );
    combineLatest([sampleRate$, settings.select((all) => [all.axis, all.frequencyRange, all.levelRange])])
      .pipe(map(([sampleRate]) => this.#viewAt(sampleRate)))
      .subscribe(this.view$);
  }

  /** A `factor` below 1 zooms in. `around` is the place that stays put, from 0 to 1. */
  zoom(which: keyof View, factor: number, around = this.#focus(which)): void {
    this.show({ [which]: this.view$.value[which].zoomed(factor, around) });
  }

  /** By a share of what is in view. */
  pan(which: keyof View, share: number): void {
    this.show({ [which]: this.view$.value[which].moved(share) });
  }

  show({ frequency, level }: Partial<View>): void {
    this.#settings.change({
      ...(frequency && { frequencyRange: frequency.range }),
      ...(level && { levelRange: level.range }),
    });
  }

  fit(): void {
    this.#settings.change({ frequencyRange: null, levelRange: DEFAULT_SETTINGS.levelRange });
  }

  moveCursor(share: number): void {
    this.cursor$.next(this.view$.value.frequency.valueAt(Math.max(0, Math.min(1, this.#focus("frequency") + share))));
  }

  #focus(which: keyof View): number {
    const cursor = this.cursor$.value;
    return which === "frequency" && cursor !== undefined ? this.view$.value.frequency.shareOf(cursor) : 0.5;
  }

  #viewAt(sampleRate: number): View {
    const { axis, frequencyRange, levelRange } = this.#settings.value;
    const log = axis === "log";
    const limits = { min: log ? LOWEST_LOG_HZ : 0, max: sampleRate / 2, leastSpan: 2 };
    const audioBand = { from: log ? AUDIO_BAND.from : 0, to: AUDIO_BAND.to };
    const fits = frequencyRange && frequencyRange.from < limits.max && frequencyRange.to > limits.min;
    return { frequency: new Axis(fits ? frequencyRange : audioBand, limits, log), level: new Axis(levelRange, LEVELS) };
  }
}
