/** Spectra over time. When frames or rows are merged, the highest level is kept, so that no click is lost. */

import type { Block } from "../../dsp/block.ts";
import { holdPeaks } from "../../dsp/kernels/bins.ts";
import type { BinBandwidth } from "../../dsp/level-curve.ts";
import { type WindowName, windowFunction } from "../../dsp/windows.ts";
import { unitOf } from "../corrections.ts";
import { Analyzer } from "./analyzer.ts";
import { binCount, binFrequencies, hopLength, type SpectrumSettings } from "./options.ts";
import type { Periodogram } from "./periodogram.ts";

export interface SpectrogramRow {
  /** The time range that the row covers. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  /** The level of each bin in hundredths of a dB. */
  readonly levels: Int16Array;
}

export interface Spectrogram {
  readonly frequencies: ArrayLike<number>;
  readonly unit: string;
  readonly bins?: BinBandwidth;
  /** The rows, oldest first. */
  readonly rows: readonly SpectrogramRow[];
}

export const STEPS_PER_DB = 100;

export function toRowLevels(levels: ArrayLike<number>): Int16Array {
  const steps = new Int16Array(levels.length);
  for (let bin = 0; bin < steps.length; bin++) {
    // This is several times as fast as Math.round.
    steps[bin] = Math.floor(STEPS_PER_DB * Math.min(327, levels[bin]) + 0.5);
  }
  return steps;
}

/** Returns the overlap at which a click halfway between the centres of two frames loses at most 3 dB. */
export function minOverlap(window: WindowName): number {
  const shape = windowFunction(window);
  return [0.5, 0.75, 0.875, 0.9375].find((overlap) => shape(1 - overlap) >= Math.SQRT1_2 * shape(0)) ?? 0.96875;
}

/** Merges the frames of all channels into rows. */
export class RowMerger {
  hopsPerRow: number;
  readonly #highest: Float32Array;
  readonly #hopSeconds: number;

  #seconds: number;
  #hops = 0;

  constructor(settings: SpectrumSettings, rowSeconds: number) {
    this.#highest = new Float32Array(binCount(settings.size));
    this.#hopSeconds = hopLength(settings) / settings.sampleRate;
    this.hopsPerRow = Math.max(1, Math.round(rowSeconds / this.#hopSeconds));
    // A frame represents the hop around its centre.
    this.#seconds = (settings.size / settings.sampleRate - this.#hopSeconds) / 2;
  }

  add(power: Float32Array): void {
    holdPeaks(this.#highest, power);
  }

  /** Call this after the last channel of a hop. Returns a row if one is complete. */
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

/** Stores any number of rows in bounded memory. Whenever the store is full, it merges neighbouring rows in pairs. */
export class RowStore {
  rows: SpectrogramRow[] = [];
  readonly #maxRows: number;
  #perRow = 1;
  #inLast = 0;

  /** `count` is the minimum number of rows to come. Knowing it avoids merging them repeatedly. */
  constructor(bins: number, count = 0) {
    this.#maxRows = 2 * Math.max(16, Math.min(1024, Math.floor(2 ** 23 / bins)));
    while (count > this.#maxRows * this.#perRow) this.#perRow *= 2;
  }

  /** The number of input rows that the next stored row will cover. */
  get nextSpan(): number {
    return this.#perRow * (this.rows.length === this.#maxRows ? 2 : 1);
  }

  /** With `isWhole`, the row already covers `nextSpan` input rows. */
  add(row: SpectrogramRow, isWhole = false): void {
    if (this.#inLast === 0 && this.rows.length === this.#maxRows) {
      this.rows = this.rows.flatMap((each, index, all) => (index % 2 === 0 ? [join(each, all[index + 1])] : []));
      this.#perRow *= 2;
    }
    this.rows.push(this.#inLast === 0 ? row : join(this.rows.pop() as SpectrogramRow, row));
    if (!isWhole) this.#inLast = (this.#inLast + 1) % this.#perRow;
  }
}

/** Merges all rows that overlap a time range. Returns undefined if there are none. */
export function mergeRowsBetween(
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

/**
 * Builds the spectrogram of a whole stream. Half a frame of silence at each end makes the first and last samples
 * visible too.
 */
export class SpectrogramBuilder {
  readonly #analyzer: Analyzer;
  readonly #merger: RowMerger;
  readonly #store: RowStore;
  readonly #silence: Block;
  #frames = 0;

  /** `minFrames` is the minimum length of the stream. It saves work, and does not change the result. */
  constructor(chosen: SpectrumSettings, channelCount: number, minFrames = 0) {
    const settings = { ...chosen, overlap: Math.max(chosen.overlap, minOverlap(chosen.window)) };
    this.#merger = new RowMerger(settings, 0);
    this.#store = new RowStore(binCount(settings.size), Math.floor(minFrames / hopLength(settings)));
    this.#merger.hopsPerRow = this.#store.nextSpan;
    this.#analyzer = new Analyzer(settings, channelCount, (channel, power) => {
      this.#merger.add(power);
      if (channel === channelCount - 1) this.#keep(this.#merger.endHop(this.#analyzer.periodogram));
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
    this.#keep(this.#merger.finish(this.#analyzer.periodogram));
    const inFile = (seconds: number) =>
      Math.max(0, Math.min(this.#frames, seconds * settings.sampleRate - this.#silence[0].length)) /
      settings.sampleRate;
    return {
      frequencies: binFrequencies(settings),
      bins: this.#analyzer.periodogram.bins,
      unit: unitOf(settings.scale, settings.corrections),
      rows: this.#store.rows.map((row) => ({
        ...row,
        fromSeconds: inFile(row.fromSeconds),
        toSeconds: inFile(row.toSeconds),
      })),
    };
  }

  /** Frames are merged as powers, so only the stored rows are converted to decibels. */
  #keep(row: SpectrogramRow | undefined): void {
    if (row === undefined) return;
    this.#store.add(row, true);
    this.#merger.hopsPerRow = this.#store.nextSpan;
  }
}
