export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Limits {
  readonly min: number;
  readonly max: number;
  readonly minSpan: number;
}

export const UNLIMITED: Limits = { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY, minSpan: 0 };

/**
 * Maps a range of values to fractions from 0 to 1, linearly or logarithmically. The range always stays within the
 * axis's limits.
 */
export class Axis {
  readonly range: Range;
  readonly log: boolean;
  readonly limits: Limits;
  readonly #start: number;
  readonly #span: number;

  constructor({ from, to }: Range, limits = UNLIMITED, log = false) {
    this.range = { from: Math.max(from, limits.min), to: Math.min(to, limits.max) };
    this.log = log;
    this.limits = limits;
    this.#start = this.#warp(this.range.from);
    this.#span = this.#warp(this.range.to) - this.#start;
  }

  fractionOf(value: number): number {
    return (this.#warp(value) - this.#start) / this.#span;
  }

  valueAt(fraction: number): number {
    const warped = this.#start + fraction * this.#span;
    return this.log ? Math.exp(warped) : warped;
  }

  withRange(range: Range): Axis {
    return new Axis(range, this.limits, this.log);
  }

  /** A `factor` below 1 zooms in. The value at the fraction `pivot` stays in place. */
  zoomed(factor: number, pivot: number): Axis {
    const zoomed = this.#part(pivot * (1 - factor), factor);
    return factor < 1 && zoomed.range.to - zoomed.range.from < this.limits.minSpan ? this : zoomed;
  }

  panned(fraction: number): Axis {
    return this.#part(fraction, 1);
  }

  /**
   * Returns the part that starts at the fraction `start` and is `width` wide. At a limit, the part shifts so that it
   * keeps its width.
   */
  #part(start: number, width: number): Axis {
    const first = Math.max(this.fractionOf(this.limits.min), Math.min(start, this.fractionOf(this.limits.max) - width));
    return this.withRange({ from: this.valueAt(first), to: this.valueAt(first + width) });
  }

  #warp(value: number): number {
    return this.log ? Math.log(value) : value;
  }
}
