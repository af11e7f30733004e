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

/** A range of values spread over shares from 0 to 1, evenly or by their logarithm. It never leaves its limits. */
export class Axis {
  readonly range: Range;
  readonly log: boolean;
  readonly limits: Limits;
  readonly #start: number;
  readonly #span: number;

  constructor({ from, to }: Range, limits: Limits, log = false) {
    this.range = { from: Math.max(from, limits.min), to: Math.min(to, limits.max) };
    this.log = log;
    this.limits = limits;
    this.#start = this.#warp(this.range.from);
    this.#span = this.#warp(this.range.to) - this.#start;
  }

  shareOf(value: number): number {
    return (this.#warp(value) - this.#start) / this.#span;
  }

  valueAt(share: number): number {
    const warped = this.#start + share * this.#span;
    return this.log ? Math.exp(warped) : warped;
  }

  showing(range: Range): Axis {
    return new Axis(range, this.limits, this.log);
  }

  zoomed(factor: number, around: number): Axis {
    const zoomed = this.#part(around * (1 - factor), factor);
    return factor < 1 && zoomed.range.to - zoomed.range.from < this.limits.minSpan ? this : zoomed;
  }

  moved(share: number): Axis {
    return this.#part(share, 1);
  }

  /** At a limit it slides along, and so keeps its width. */
  #part(start: number, width: number): Axis {
    const first = Math.max(this.shareOf(this.limits.min), Math.min(start, this.shareOf(this.limits.max) - width));
    return this.showing({ from: this.valueAt(first), to: this.valueAt(first + width) });
  }

  #warp(value: number): number {
    return this.log ? Math.log(value) : value;
  }
}
