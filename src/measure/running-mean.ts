/** Averages any number of measurements by power, in constant memory. */

import { levelAt } from "../dsp/curve.ts";
import { isMeasuredAt, meanByPower } from "./arithmetic.ts";
import { arrivalSeconds, type Measurement } from "./measurement.ts";

/** Once this many measurements are held, they are replaced by their mean. */
const BATCH_SIZE = 8;

export class RunningMean {
  #operands: Measurement[] = [];
  /** If the first operand is a mean, how many measurements it includes at each of its frequencies. */
  #firstWeights: number[] | undefined;
  #count = 0;
  readonly #arrivals = { sum: 0, count: 0 };

  get count(): number {
    return this.#count;
  }

  add(measurement: Measurement): void {
    if (this.#operands.length === BATCH_SIZE) this.#merge();
    this.#operands.push(measurement);
    this.#count++;
    const arrival = arrivalSeconds(measurement);
    if (arrival === undefined) return;
    this.#arrivals.sum += arrival;
    this.#arrivals.count++;
  }

  /** Returns what `meanByPower` gives for all the measurements. At least one must have been added. */
  mean(): Measurement {
    const mean = meanByPower(this.#operands, this.#weightOf);
    const { sum, count } = this.#arrivals;
    return this.#firstWeights && count > 0 ? { ...mean, delaySeconds: sum / count } : mean;
  }

  readonly #weightOf = (index: number, hz: number): number =>
    index === 0 && this.#firstWeights
      ? levelAt({ frequencies: this.#operands[0].frequencies, levels: this.#firstWeights }, hz)
      : 1;

  #merge(): void {
    const mean = this.mean();
    this.#firstWeights = Array.from(mean.frequencies, (hz) =>
      this.#operands.reduce((sum, each, index) => sum + (isMeasuredAt(each, hz) ? this.#weightOf(index, hz) : 0), 0),
    );
    this.#operands = [mean];
  }
}
