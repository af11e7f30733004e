/** The range of frequencies and levels that the plot shows. The settings store it. */

import {
  type BehaviorSubject,
  combineLatest,
  distinctUntilChanged,
  filter,
  map,
  type Observable,
  startWith,
} from "rxjs";
import type { SpectrumSettings } from "../../analysis/spectrum/options.ts";
import { Axis, type Limits, type Range } from "../../charts/axis.ts";
import { lowerBound } from "../../dsp/curve.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { DEFAULT_SETTINGS } from "../../formats/settings.ts";
import { RANGES } from "../../option-ranges.ts";
import { derive } from "./derive.ts";
import type { SettingsState } from "./settings.ts";
import type { StyledTrace } from "./trace.ts";

export interface PlotAxes {
  readonly frequency: Axis;
  /** An axis of levels, or of gains if the plot shows a difference or a transfer function. */
  readonly level: Axis;
}

export type Direction = "frequency" | "level";

/** The stored range is in dBFS. It moves with a calibration to dB SPL, in steps of 10 dB. */
const axisOffsetDb = ({ corrections }: SpectrumSettings) => 10 * Math.round((corrections?.splOffsetDb ?? 0) / 10);

const moved = ({ from, to }: Range, db: number): Range => ({ from: from + db, to: to + db });

const AUDIO_BAND = { from: 20, to: 20000 };
const LOWEST_LOG_HZ = 1;
const FIT_STEPS = 100;
const LEVELS: Limits = { ...RANGES.levelAxis, minSpan: 1 };

export class Axes {
  readonly current$: BehaviorSubject<PlotAxes>;
  readonly #settings: SettingsState;
  /** What the axes depend on besides the settings. */
  #context = { sampleRate: 48000, offsetDb: 0, relative: false };

  /** `measuredWith$` gives the settings of the spectrum on the plot. The axes keep their scale while `dragging$` is true. */
  constructor(
    settings: SettingsState,
    measuredWith$: Observable<SpectrumSettings | undefined>,
    relative$: Observable<boolean>,
    dragging$: Observable<boolean>,
  ) {
    this.#settings = settings;
    const signal$ = measuredWith$.pipe(
      filter((measuredWith) => measuredWith !== undefined),
      map((measuredWith) => ({ sampleRate: measuredWith.sampleRate, offsetDb: axisOffsetDb(measuredWith) })),
      startWith(this.#context),
      distinctUntilChanged(deepEqual),
    );
    const ranges$ = settings.select((all) => [all.axis, all.frequencyRange, all.levelRange, all.gainRange]);
    this.current$ = derive(
      combineLatest([dragging$, signal$, relative$.pipe(distinctUntilChanged()), ranges$]).pipe(
        filter(([dragging]) => !dragging),
        map(([, signal, relative]) => {
          this.#context = { ...signal, relative };
          return this.#axes();
        }),
      ),
    );
  }

  /** Returns the axis of levels for values that were measured with these settings, by default those on the plot. */
  levelAxis(measuredWith?: SpectrumSettings): Axis {
    const offsetDb = measuredWith ? axisOffsetDb(measuredWith) : this.#context.offsetDb;
    const limits = { ...LEVELS, min: LEVELS.min + offsetDb, max: LEVELS.max + offsetDb };
    return new Axis(moved(this.#settings.value.levelRange, offsetDb), limits);
  }

  /** A `factor` below 1 zooms in. `around` is the position that stays fixed, as a fraction of the axis. */
  zoom(direction: Direction, factor: number, around = 0.5): void {
    this.show({ [direction]: this.current$.value[direction].zoomed(factor, around) });
  }

  /** Moves an axis by a fraction of its visible range. */
  pan(direction: Direction, fraction: number): void {
    this.show({ [direction]: this.current$.value[direction].panned(fraction) });
  }

  show({ frequency, level }: Partial<PlotAxes>): void {
    this.#settings.change({
      ...(frequency && { frequencyRange: frequency.range }),
      ...(level &&
        (this.#context.relative
          ? { gainRange: level.range }
          : { levelRange: moved(level.range, -this.#context.offsetDb) })),
    });
  }

  fit(): void {
    const range = this.#context.relative ? "gainRange" : "levelRange";
    this.#settings.change({ frequencyRange: null, [range]: DEFAULT_SETTINGS[range] });
  }

  /** Fits the level axis to the traces within the visible frequencies. The lowest 5 % of their levels are ignored. */
  fitLevel(traces: readonly StyledTrace[]): void {
    const { frequency, level } = this.current$.value;
    const edges = Array.from({ length: FIT_STEPS + 1 }, (_, step) => frequency.valueAt(step / FIT_STEPS));
    const tops = traces.flatMap(({ x: frequencies, y: levels, tilt = 0 }) =>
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
    this.show({ level: level.withRange({ from, to }) });
  }

  #axes(): PlotAxes {
    const { sampleRate, relative } = this.#context;
    const { axis, frequencyRange, gainRange } = this.#settings.value;
    const log = axis === "log";
    const limits = { min: log ? LOWEST_LOG_HZ : 0, max: sampleRate / 2, minSpan: 2 };
    const audioBand = { from: log ? AUDIO_BAND.from : 0, to: AUDIO_BAND.to };
    const fits = frequencyRange && frequencyRange.from < limits.max && frequencyRange.to > limits.min;

    return {
      frequency: new Axis(fits ? frequencyRange : audioBand, limits, log),
      level: relative ? new Axis(gainRange, LEVELS) : this.levelAxis(),
    };
  }
}
