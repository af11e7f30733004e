/**
 * Finds short sounds at the edge between two intervals. A window attenuates the ends of its frame, so an interval's own
 * frames miss such a sound. Here a frame slides across the edge instead. If a bin's level rises and then falls on the
 * way, that maximum goes to the interval in which the frame's centre lies. A sound that only starts or stops at the
 * edge therefore does not leak into the other interval.
 */

import type { Block } from "../../dsp/block.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";
import { binCount, type SpectrumSettings } from "../spectrum/options.ts";
import { Periodogram } from "../spectrum/periodogram.ts";

/** Receives each channel's maximum levels before and after an edge. */
export type EdgeListener = (before: Float32Array[], after: Float32Array[]) => void;

/** The frame slides in this many steps. With the Hann window, a click between two steps loses a third of a decibel. */
const STEPS = 8;
/**
 * Next to a gap or a file's end, a partly filled frame counts only if it has this many times the power of the complete
 * frames.
 */
const MIN_RISE = 1.26;

export class EdgeMaxima {
  readonly #periodogram: Periodogram;
  readonly #bins: number;
  readonly #history: SampleHistory;
  readonly #listener: EdgeListener;
  /**
   * The number of samples since the edge that has yet to be examined, if there is one. The input's start is an edge
   * too.
   */
  #sinceEdge: number | undefined = 0;

  /** `length` is the frame length. Edges must be at least that far apart. */
  constructor(settings: SpectrumSettings, length: number, channelCount: number, listener: EdgeListener) {
    this.#periodogram = new Periodogram(settings, length);
    this.#bins = binCount(settings.size);
    this.#history = new SampleHistory(channelCount, 2 * length);
    this.#listener = listener;
  }

  push(block: Block): void {
    const { length } = this.#periodogram;
    const awaited = this.#sinceEdge === undefined ? 0 : Math.min(block[0].length, length - this.#sinceEdge);
    this.#history.append(block, 0, awaited);
    if (this.#sinceEdge !== undefined) this.#sinceEdge += awaited;
    if (this.#sinceEdge === length) this.#cross(length);
    this.#history.append(block, awaited);
  }

  /** Marks an edge after the last pushed sample. */
  markEdge(): void {
    if (this.#sinceEdge) this.#cross(this.#sinceEdge);
    this.#sinceEdge = 0;
  }

  /** Marks a gap. The samples on each side of it lie at an edge with nothing beyond. */
  interrupt(): void {
    if (this.#sinceEdge) this.#cross(this.#sinceEdge);
    if (this.#history.length > 0) this.#cross(0, true);
    this.#history.clear();
    this.#sinceEdge = 0;
  }

  #cross(samplesAfter: number, atEnd = false): void {
    const { length } = this.#periodogram;
    const sides = this.#history.latest(length + samplesAfter).map((known) => {
      const around = new Float32Array(2 * length);
      const first = length + samplesAfter - known.length;
      around.set(known, first);
      const powers = Array.from({ length: STEPS + 1 }, (_, step) => {
        const start = Math.round((step * length) / STEPS);
        const power = this.#periodogram.power(around.subarray(start, start + length)).slice();
        return { power, total: power.reduce((a, b) => a + b), whole: start >= first && start <= samplesAfter };
      });
      // Cutting off a steady sound would spread it over every bin.
      const steady = Math.max(0, ...powers.filter(({ whole }) => whole).map(({ total }) => total));
      const anyWhole = powers.some(({ whole }) => whole);
      const [before, after] = [new Float32Array(this.#bins), new Float32Array(this.#bins)];
      for (let step = 1; step < STEPS; step++) {
        const { power, total, whole } = powers[step];
        if (!whole && !(anyWhole && total > MIN_RISE * steady)) continue;
        const [earlier, later] = [powers[step - 1].power, powers[step + 1].power];
        const ofBefore = atEnd || (2 * step <= STEPS && first < length);
        const ofAfter = !atEnd && (2 * step >= STEPS || first === length);
        for (let bin = 0; bin < power.length; bin++) {
          if (power[bin] < earlier[bin] || power[bin] < later[bin]) continue;
          if (ofBefore) before[bin] = Math.max(before[bin], power[bin]);
          if (ofAfter) after[bin] = Math.max(after[bin], power[bin]);
        }
      }
      return [before, after].map((power) => this.#periodogram.levels(power).slice());
    });
    this.#sinceEdge = undefined;
    this.#listener(
      sides.map(([before]) => before),
      sides.map(([, after]) => after),
    );
  }
}
