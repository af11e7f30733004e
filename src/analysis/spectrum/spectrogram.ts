/** Spectra over time. Wherever frames or rows are joined, the highest level wins, so that no click is lost. */

import type { Block } from "../../dsp/block.ts";
import { holdPeaks } from "../../dsp/kernels/bins.ts";
import type { BinBandwidth } from "../../dsp/level-curve.ts";
import { type WindowName, windowFunction } from "../../dsp/windows.ts";
import { unitOf } from "../corrections.ts";
import { Analyzer } from "./analyzer.ts";
import { binCount, binFrequencies, hopLength, type SpectrumSettings } from "./options.ts";
import type { Periodogram } from "./periodogram.ts";

export interface SpectrogramRow {
  /** The stretch of time that it stands for. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  /** In hundredths of a dB. */
  readonly levels: Int16Array;
}

export interface Spectrogram {
  readonly frequencies: ArrayLike<number>;
  readonly unit: string;
  readonly bins?: BinBandwidth;
  /** Oldest first. */
  readonly rows: readonly SpectrogramRow[];
}

export const STEPS_PER_DB = 100;

export function toRowLevels(levels: ArrayLike<number>): Int16Array {
  const steps = new Int16Array(levels.length);
  for (let bin = 0; bin < steps.length; bin++) {
    // Several times as quick as Math.round.
    steps[bin] = Math.floor(STEPS_PER_DB * Math.min(327, levels[bin]) + 0.5);
  }
  return steps;
}

/** Enough that a click halfway between two frames' middles loses no more than 3 dB. */
export function minOverlap(window: WindowName): number {
  const shape = windowFunction(window);
  return [0.5, 0.75, 0.875, 0.9375].find((overlap) => shape(1 - overlap) >= Math.SQRT1_2 * shape(0)) ?? 0.96875;
}

/** Joins the frames of all channels into rows. */
export class RowMaker {
  hopsPerRow: number;
  readonly #highest: Float32Array;
  readonly #hopSeconds: number;

  #seconds: number;
  #hops = 0;

  constructor(settings: SpectrumSettings, rowSeconds: number) {
    this.#highest = new Float32Array(binCount(settings.size));
    this.#hopSeconds = hopLength(settings) / settings.sampleRate;
    this.hopsPerRow = Math.max(1, Math.round(rowSeconds / this.#hopSeconds));
    // A frame stands for the hop around its middle.
    this.#seconds = (settings.size / settings.sampleRate - this.#hopSeconds) / 2;
  }

  add(power: Float32Array): void {
    holdPeaks(this.#highest, power);
  }

  /** After the last channel of a hop. */
  endHop(periodogram: Periodogram): SpectrogramRow | undefined {
    return ++this.#hops === this.hopsPerRow ? this.finish(periodogram) : undefined;
  }

  finish(periodogram: Periodogram): SpectrogramRow | undefined {
    if (this.#hops === 0) return undefined;
    const fromSeconds = this.#seconds;
    this.#seconds += this.#hops * this.#hopSeconds;
    const row = { fromSeconds, toSeconds: this.#seconds, levels: toRowLevels(periodogram.levels(this.#highest)) };
    this.#highest.fill(0);
    this.#hops = 0;
    return row;
  }
}

/** Takes any number of rows in bounded memory: whenever it is full, neighbours are joined. */
export class RowPile {
  rows: SpectrogramRow[] = [];
  readonly #most: number;
  #perRow = 1;
  #inLast = 0;

  /** Knowing that at least `count` rows will come saves joining them again and again. */
  constructor(bins: number, count = 0) {
    this.#most = 2 * Math.max(16, Math.min(1024, Math.floor(2 ** 23 / bins)));
    while (count > this.#most * this.#perRow) this.#perRow *= 2;
  }

  /** How many of the finest rows the next one that is begun will hold. */
  get nextSpan(): number {
    return this.#perRow * (this.rows.length === this.#most ? 2 : 1);
  }

  /** With `isWhole`, the row is `nextSpan` of the finest, joined already. */
  add(row: SpectrogramRow, isWhole = false): void {
    if (this.#inLast === 0 && this.rows.length === this.#most) {
      this.rows = this.rows.flatMap((each, index, all) => (index % 2 === 0 ? [join(each, all[index + 1])] : []));
      this.#perRow *= 2;
    }
    this.rows.push(this.#inLast === 0 ? row : join(this.rows.pop() as SpectrogramRow, row));
    if (!isWhole) this.#inLast = (this.#inLast + 1) % this.#perRow;
  }
}

/** One row for all that touch this stretch of time. */
export function rowAcross(
  rows: readonly SpectrogramRow[],
  fromSeconds: number,
  toSeconds: number,
): SpectrogramRow | undefined {
  const [first, ...others] = rows.filter((row) => row.toSeconds >= fromSeconds && row.fromSeconds <= toSeconds);
  return first && others.reduce(join, { ...first, levels: first.levels.slice() });
}

function join(first: SpectrogramRow, { toSeconds, levels }: SpectrogramRow): SpectrogramRow {
  for (let bin = 0; bin < levels.length; bin++) if (levels[bin] > first.levels[bin]) first.levels[bin] = levels[bin];
  return { ...first, toSeconds };
}

/** Of a whole stream. Half a frame of silence at each end lets its first and last samples show too. */
export class SpectrogramBuilder {
  readonly #analyzer: Analyzer;
  readonly #maker: RowMaker;
  readonly #pile: RowPile;
  readonly #silence: Block;
  #frames = 0;

  /** `minFrames` are sure to come. They change no result. */
  constructor(chosen: SpectrumSettings, channelCount: number, minFrames = 0) {
    const settings = { ...chosen, overlap: Math.max(chosen.overlap, minOverlap(chosen.window)) };
    this.#maker = new RowMaker(settings, 0);
    this.#pile = new RowPile(binCount(settings.size), Math.floor(minFrames / hopLength(settings)));
    this.#maker.hopsPerRow = this.#pile.nextSpan;
    this.#analyzer = new Analyzer(settings, channelCount, (channel, power) => {
      this.#maker.add(power);
      if (channel === channelCount - 1) this.#keep(this.#maker.endHop(this.#analyzer.periodogram));
    });
    this.#silence = Array(channelCount).fill(new Float32Array(Math.floor(settings.size / 2)));
    this.#analyzer.push(this.#silence);
  }

  push(block: Block): void {
    this.#frames += block[0].length;
    this.#analyzer.push(block);
  }

  finish(): Spectrogram {
    const { settings } = this.#analyzer;
    this.#analyzer.push(this.#silence);
    this.#analyzer.finish(true);
    this.#keep(this.#maker.finish(this.#analyzer.periodogram));
    const inFile = (seconds: number) =>
      Math.max(0, Math.min(this.#frames, seconds * settings.sampleRate - this.#silence[0].length)) /
      settings.sampleRate;
    return {
      frequencies: binFrequencies(settings),
      bins: this.#analyzer.periodogram.bins,
      unit: unitOf(settings.scale, settings.corrections),
      rows: this.#pile.rows.map((row) => ({
        ...row,
        fromSeconds: inFile(row.fromSeconds),
        toSeconds: inFile(row.toSeconds),
      })),
    };
  }

  /** Frames are joined as powers, so only the rows that are kept go through decibels. */
  #keep(row: SpectrogramRow | undefined): void {
    if (row === undefined) return;
    this.#pile.add(row, true);
    this.#maker.hopsPerRow = this.#pile.nextSpan;
  }
}
