import { formatCount, formatNumber, formatSigned } from "../../charts/readouts.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { say, warn } from "../process/terminal.ts";

/** What the live filter says while it runs: every break at once, and its state at the start, hourly and at the end. */

const FIRST_STATE_MS = 2000;
const STATE_MS = 3_600_000;

export class LiveReport {
  readonly #filterDelay: () => number;
  #last: DuplexStatus | undefined;
  #playing: DuplexStatus | undefined;
  #dueAt = Number.POSITIVE_INFINITY;
  #load = 0;
  #underruns = 0;
  #lost = 0;

  /** In seconds. */
  constructor(filterDelay: () => number) {
    this.#filterDelay = filterDelay;
  }

  /** The counts of another thread start from zero. */
  restart(): void {
    this.#last = undefined;
  }

  take(status: DuplexStatus): void {
    const last = this.#last;
    const [underruns, lost] = [status.underruns - (last?.underruns ?? 0), status.lost - (last?.lost ?? 0)];
    const time = new Date().toLocaleTimeString();
    this.#last = status;
    this.#underruns += underruns;
    this.#lost += lost;
    this.#load += (status.load - this.#load) / (last ? 4 : 1);
    if (underruns > 0) warn(`${time}: ${formatCount(underruns, "underrun")}. If they go on, raise --latency.`);
    if (lost > 0) warn(`${time}: the input lost ${formatCount(lost, "sample")}.`);
    if (status.outputFault && status.outputFault !== last?.outputFault)
      warn(`${status.outputFault} Earglass waits for it.`);
    if (status.output === undefined) return;
    this.#playing = status;
    if (last?.output === undefined) this.#dueAt = performance.now() + FIRST_STATE_MS;
    if (performance.now() >= this.#dueAt) this.sayState("Playing");
  }

  sayState(verb: string): void {
    this.#dueAt = performance.now() + STATE_MS;
    if (this.#playing?.output === undefined) return;
    const { label, latencySeconds, driftPpm } = this.#playing.output;
    const parts = [
      `latency ${formatNumber(1000 * latencySeconds, 0)} ms and ${formatNumber(1000 * this.#filterDelay(), 1)} ms of the filter's own`,
      `load ${formatNumber(100 * this.#load, 1)} %`,
      driftPpm === 0 ? "one clock" : `clocks ${formatSigned(driftPpm, 0)} ppm apart`,
      formatCount(this.#underruns, "underrun"),
      `${formatCount(this.#lost, "sample")} lost`,
    ];
    say(`${verb} on ${label}: ${parts.join(", ")}.`);
  }
}
