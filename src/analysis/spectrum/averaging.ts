/** `exponential` decays with a time constant. `cumulative` gives equal weight to every frame since the last reset. */
export const AVERAGING_MODES = ["off", "exponential", "cumulative"] as const;

export interface Averaging {
  readonly mode: (typeof AVERAGING_MODES)[number];
  readonly seconds: number;
}

export const PLAIN_MEAN: Averaging = { mode: "cumulative", seconds: 0 };

/** A power far below silence. Adding it keeps a decaying average out of the denormal numbers, which are slow. */
export const TINY_POWER = 1e-60;

/** Returns the minimum weight of a new frame. A weight of 1 keeps only the newest frame, and 0 gives the plain mean. */
export function newestFrameWeight({ mode, seconds }: Averaging, hopSeconds: number): number {
  return mode === "off" ? 1 : mode === "cumulative" ? 0 : -Math.expm1(-hopSeconds / seconds);
}

/** Averages power, never decibels. It starts as the plain mean, so it does not have to rise from zero. */
export class PowerAverage {
  readonly power: Float64Array;
  readonly #minWeight: number;
  #count = 0;

  constructor(bins: number, minWeight = 0) {
    this.power = new Float64Array(bins);
    this.#minWeight = minWeight;
  }

  /** The effective number of averaged frames. */
  get weight(): number {
    return Math.min(this.#count, 2 / this.#minWeight - 1);
  }

  add(frame: Float32Array): void {
    const { power } = this;
    const weight = Math.max(this.#minWeight, 1 / ++this.#count);
    const decay = 1 - weight;
    for (let bin = 0; bin < power.length; bin++) power[bin] = decay * power[bin] + weight * frame[bin] + TINY_POWER;
  }
}
