import { powerToDb } from "../../dsp/decibels.ts";

const STEPS_PER_DB = 100;

interface HistogramBin {
  readonly db: number;
  count: number;
  power: number;
}

/** Collects any number of power values in bounded memory, in bins of 0.01 dB. */
export class LevelHistogram {
  readonly #bins = new Map<number, HistogramBin>();
  readonly #rising: HistogramBin[] = [];
  #sorted = true;
  count = 0;

  add(power: number): void {
    const step = Math.round(STEPS_PER_DB * powerToDb(power));
    let bin = this.#bins.get(step);
    if (bin === undefined) {
      bin = { db: step / STEPS_PER_DB, count: 0, power: 0 };
      this.#bins.set(step, bin);
      this.#rising.push(bin);
      this.#sorted = false;
    }
    bin.count++;
    bin.power += power;
    this.count++;
  }

  /** Returns the mean of the powers above the gate, or NaN if there are none. */
  meanPower(gateDb = Number.NEGATIVE_INFINITY): number {
    let [power, count] = [0, 0];
    for (const bin of this.#rising) {
      if (bin.db <= gateDb) continue;
      power += bin.power;
      count += bin.count;
    }
    return power / count;
  }

  /** Returns one quantile of the powers above the gate for each fraction from 0 to 1. */
  quantiles(fractions: readonly number[], gateDb = Number.NEGATIVE_INFINITY): number[] {
    if (!this.#sorted) this.#rising.sort((a, b) => a.db - b.db);
    this.#sorted = true;
    const bins = this.#rising.filter(({ db }) => db > gateDb);
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    return fractions.map((fraction) => {
      let rank = Math.max(0, Math.round(fraction * total) - 1);
      for (const { count, power } of bins) {
        rank -= count;
        if (rank < 0) return power / count;
      }
      return Number.NaN;
    });
  }
}
