/** Which frequencies and levels the plot shows, and where its cursor stands. */

import { BehaviorSubject, combineLatest, distinctUntilChanged, filter, map, type Observable, startWith } from "rxjs";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import { Axis, type Limits, type Range } from "../../charts/axis.ts";
import { lowerBound } from "../../dsp/curve.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { DEFAULT_SETTINGS } from "../../formats/settings.ts";
import { RANGES } from "../../option-ranges.ts";
import type { CursorReading } from "../plots/cursor.tsx";
import type { SettingsState } from "./settings.ts";
import type { Trace } from "./trace.ts";

export interface PlotAxes {
  readonly frequency: Axis;
  /** Of levels or, for a difference or a transfer function, of gains. */
  readonly level: Axis;
  /** Of levels, either way. */
  readonly absolute: Axis;
}

export type Direction = "frequency" | "level";

interface Frame {
  readonly sampleRate: number;
  /** The stored range is in dBFS, and moves with a calibration to dB SPL. */
  readonly shiftDb: number;
  readonly relative: boolean;
}

const moved = ({ from, to }: Range, db: number): Range => ({ from: from + db, to: to + db });

const AUDIO_BAND = { from: 20, to: 20000 };
const LOWEST_LOG_HZ = 1;
const FIT_STEPS = 100;
const LEVELS: Limits = { ...RANGES.levelAxis, minSpan: 1 };

export class Viewport {
  readonly view$: BehaviorSubject<PlotAxes>;
  /** In Hz. */
  readonly cursor$ = new BehaviorSubject<number | undefined>(undefined);
  /** The second cursor, which stays where it was left. */
  readonly anchor$ = new BehaviorSubject<number | undefined>(undefined);
  /** What the two read, slowly enough to be read. */
  readonly readings$ = new BehaviorSubject<{ reading: CursorReading; anchor?: CursorReading } | undefined>(undefined);
  readonly #settings: SettingsState;
  #frame: Frame = { sampleRate: 48000, shiftDb: 0, relative: false };

  constructor(
    settings: SettingsState,
    spectrum$: Observable<SpectrumReading | undefined>,
    relative$: Observable<boolean>,
  ) {
    this.#settings = settings;
    this.view$ = new BehaviorSubject(this.#view());
    const signal$ = spectrum$.pipe(
      filter((spectrum) => spectrum !== undefined),
      map(({ settings: { sampleRate, corrections } }) => ({
        sampleRate,
        shiftDb: 10 * Math.round((corrections?.splOffsetDb ?? 0) / 10),
      })),
      startWith(this.#frame),
      distinctUntilChanged(deepEqual),
    );
    const ranges$ = settings.select((all) => [all.axis, all.frequencyRange, all.levelRange, all.gainRange]);
    combineLatest([signal$, relative$.pipe(distinctUntilChanged()), ranges$]).subscribe(([signal, relative]) => {
      this.#frame = { ...signal, relative };
      this.view$.next(this.#view());
    });
  }

  /** A `factor` below 1 zooms in. `around` is the place that stays put, from 0 to 1. */
  zoom(which: Direction, factor: number, around = this.#focus(which)): void {
    this.show({ [which]: this.view$.value[which].zoomed(factor, around) });
  }

  /** By a share of what is in view. */
  pan(which: Direction, share: number): void {
    this.show({ [which]: this.view$.value[which].moved(share) });
  }

  show({ frequency, level }: Partial<PlotAxes>): void {
    this.#settings.change({
      ...(frequency && { frequencyRange: frequency.range }),
      ...(level &&
        (this.#frame.relative ? { gainRange: level.range } : { levelRange: moved(level.range, -this.#frame.shiftDb) })),
    });
  }

  fit(): void {
    const range = this.#frame.relative ? "gainRange" : "levelRange";
    this.#settings.change({ frequencyRange: null, [range]: DEFAULT_SETTINGS[range] });
  }

  /** Fits the level axis to what these show of the frequencies in view, but for their lowest twentieth. */
  fitLevel(traces: readonly Trace[]): void {
    const { frequency, level } = this.view$.value;
    const edges = Array.from({ length: FIT_STEPS + 1 }, (_, step) => frequency.valueAt(step / FIT_STEPS));
    const tops = traces.flatMap(({ frequencies, levels, tilt = 0 }) =>
      edges.slice(1).map((hz, step) => {
        let highest = Number.NEGATIVE_INFINITY;
        for (let point = lowerBound(frequencies, edges[step]); frequencies[point] < hz; point++)
          highest = Math.max(highest, levels[point]);
        return highest + tilt * Math.log2(hz / 1000);
      }),
    );
    const sorted = tops.filter((db) => db > -299).sort((a, b) => a - b);
    if (sorted.length === 0) return;
    const to = 5 * Math.ceil((sorted[sorted.length - 1] + 2) / 5);
    const from = Math.min(to - 10, 5 * Math.floor((sorted[Math.floor(sorted.length / 20)] - 4) / 5));
    this.show({ level: level.showing({ from, to }) });
  }

  /** Leaves the second cursor where the first is, or takes it away. */
  toggleAnchor(): void {
    this.anchor$.next(this.anchor$.value === undefined ? this.cursor$.value : undefined);
  }

  moveCursor(share: number): void {
    this.cursor$.next(this.view$.value.frequency.valueAt(Math.max(0, Math.min(1, this.#focus("frequency") + share))));
  }

  #focus(which: Direction): number {
    const cursor = this.cursor$.value;
    return which === "frequency" && cursor !== undefined ? this.view$.value.frequency.shareOf(cursor) : 0.5;
  }

  #view(): PlotAxes {
    const { sampleRate, shiftDb, relative } = this.#frame;
    const { axis, frequencyRange, levelRange, gainRange } = this.#settings.value;
    const log = axis === "log";
    const limits = { min: log ? LOWEST_LOG_HZ : 0, max: sampleRate / 2, minSpan: 2 };
    const audioBand = { from: log ? AUDIO_BAND.from : 0, to: AUDIO_BAND.to };
    const fits = frequencyRange && frequencyRange.from < limits.max && frequencyRange.to > limits.min;
    const absolute = new Axis(moved(levelRange, shiftDb), {
      ...LEVELS,
      min: LEVELS.min + shiftDb,
      max: LEVELS.max + shiftDb,
    });
    return {
      frequency: new Axis(fits ? frequencyRange : audioBand, limits, log),
      level: relative ? new Axis(gainRange, LEVELS) : absolute,
      absolute,
    };
  }
}
