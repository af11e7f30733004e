import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { amplitudeToDb } from "../../dsp/decibels.ts";
import { TruePeak } from "../../dsp/true-peak.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";

/** Measures each channel's highest true peak since the last reset, in dBTP. It is never below the sample peak. */
export class TruePeakMeter implements Meter<Reading<number>[]> {
  readonly #channels: TruePeak[];

  constructor({ channelNames }: AudioFormat) {
    this.#channels = channelNames.map(() => new TruePeak());
  }

  push(block: Block): void {
    for (const [index, channel] of this.#channels.entries()) channel.push(block[index]);
  }

  interrupt(boundary: Boundary): void {
    if (boundary !== "interval") for (const channel of this.#channels) channel.interrupt(boundary === "file");
  }

  read(): Reading<number>[] {
    return this.#channels.map(({ peak }) => ({ value: amplitudeToDb(peak) }));
  }

  reset(): void {
    for (const channel of this.#channels) channel.peak = 0;
  }
}
