/** The one list of meters, which the window, `analyze` and `record` all run. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { BandMeter } from "./bands.ts";
import { DistortionMeter } from "./distortion.ts";
import { LevelMeter } from "./level.ts";
import { LoudnessMeter } from "./loudness.ts";
import type { Boundary, Meter } from "./meter.ts";
import { SoundLevelMeter } from "./sound-level.ts";
import { TruePeakMeter } from "./true-peak.ts";

/**
 * A snapshot stores a meter's readings under the name given here, if the snapshot's schema has a field of that name.
 */
const METERS = {
  level: LevelMeter,
  soundLevel: SoundLevelMeter,
  loudness: LoudnessMeter,
  truePeak: TruePeakMeter,
  distortion: DistortionMeter,
  bands: BandMeter,
};

export type MeterName = keyof typeof METERS;
/** The meters to run, each with its options, or with `true` if it has none. */
export type MeterOptions = {
  readonly [Name in MeterName]?: ConstructorParameters<(typeof METERS)[Name]> extends [unknown, infer Options]
    ? Options
    : true;
};
export type Readings = { readonly [Name in MeterName]?: ReturnType<InstanceType<(typeof METERS)[Name]>["read"]> };

type MeterClass = new (format: AudioFormat, options: unknown) => Meter<unknown>;

/**
 * Returns each reason for a missing reading once. A reason that applies to only some channels starts with their names.
 */
export function reasonsOf(readings: Readings, channelNames: readonly string[]): string[] {
  return Object.values(readings).flatMap((result) => {
    const reasons = [result].flat().map((each) => ("reason" in each ? each.reason : undefined));
    return [...new Set(reasons)].flatMap((reason) => {
      const names = channelNames.filter((_, channel) => reasons[channel] === reason);
      return reason === undefined ? [] : [names.length === reasons.length ? reason : `${names.join(", ")}: ${reason}`];
    });
  });
}

/** Runs the chosen meters as one meter. */
export class MeterBank implements Meter<Readings> {
  readonly #format: AudioFormat;
  readonly #running = new Map<MeterName, Meter<unknown>>();
  #options: MeterOptions = {};

  constructor(format: AudioFormat, options: MeterOptions) {
    this.#format = format;
    this.configure(options);
  }

  /** Starts and stops meters. A meter whose options are unchanged keeps its state. */
  configure(options: MeterOptions): void {
    for (const [name, Kind] of Object.entries(METERS) as [MeterName, MeterClass][]) {
      if (options[name] === undefined) this.#running.delete(name);
      else if (!deepEqual(options[name], this.#options[name]))
        this.#running.set(name, new Kind(this.#format, options[name]));
    }
    this.#options = options;
  }

  push(block: Block): void {
    for (const meter of this.#running.values()) meter.push(block);
  }

  interrupt(boundary: Boundary): void {
    for (const meter of this.#running.values()) meter.interrupt(boundary);
  }

  read(): Readings {
    return Object.fromEntries([...this.#running].map(([name, meter]) => [name, meter.read()]));
  }

  /** Resets the named meter, or all of them. */
  reset(only?: MeterName): void {
    for (const [name, meter] of this.#running) if ((only ?? name) === name) meter.reset();
  }
}
