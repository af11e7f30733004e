import { formatCount, formatNumber, formatSigned } from "../../charts/readouts.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { say, warn } from "../process/terminal.ts";

/** Prints the live filter's dropouts as they happen, and a summary at the start, every hour and at the end. */

const FIRST_SUMMARY_MS = 2000;
const SUMMARY_MS = 3_600_000;

export class LiveReport {
  #filterDelaySeconds = 0;
  #last: DuplexStatus | undefined;
  #lastWithOutput: DuplexStatus | undefined;
  #nextSummaryAt = Number.POSITIVE_INFINITY;
  #load = 0;
  #underruns = 0;
  #lost = 0;

  /** Call this for each new device thread, whose counts start from zero. */
  restart(filterDelaySeconds: number): void {
    this.#filterDelaySeconds = filterDelaySeconds;
    this.#last = undefined;
  }

  update(status: DuplexStatus): void {
    const last = this.#last;
    const [underruns, lost] = [status.underruns - (last?.underruns ?? 0), status.lost - (last?.lost ?? 0)];
    const time = new Date().toLocaleTimeString();
    this.#last = status;
    this.#underruns += underruns;
    this.#lost += lost;
    this.#load += (status.load - this.#load) / (last ? 4 : 1);
    if (underruns > 0) warn(`${time}: ${formatCount(underruns, "underrun")}. If underruns continue, raise --latency.`);
    if (lost > 0) warn(`${time}: the input lost ${formatCount(lost, "sample")}.`);
    if (status.outputFault && status.outputFault !== last?.outputFault)
      warn(`${status.outputFault} Earglass waits for it.`);
    if (status.output === undefined) return;
    this.#lastWithOutput = status;
    if (last?.output === undefined) this.#nextSummaryAt = performance.now() + FIRST_SUMMARY_MS;
    if (performance.now() >= this.#nextSummaryAt) this.printSummary("Playing");
  }

  printSummary(verb: string): void {
    this.#nextSummaryAt = performance.now() + SUMMARY_MS;
    if (this.#lastWithOutput?.output === undefined) return;
    const { label, latencySeconds, driftPpm } = this.#lastWithOutput.output;
    const parts = [
      `latency ${formatNumber(1000 * latencySeconds, 0)} ms plus the filter's delay of ${formatNumber(1000 * this.#filterDelaySeconds, 1)} ms`,
      `load ${formatNumber(100 * this.#load, 1)} %`,
      driftPpm === 0 ? "no clock drift" : `clocks ${formatSigned(driftPpm, 0)} ppm apart`,
      formatCount(this.#underruns, "underrun"),
      `${formatCount(this.#lost, "sample")} lost`,
    ];
    say(`${verb} on ${label}: ${parts.join(", ")}.`);
  }
}
