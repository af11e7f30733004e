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

/** A snapshot keeps a meter's readings under its name here, where the snapshot's schema has that name. */
const METERS = {
  level: LevelMeter,
  soundLevel: SoundLevelMeter,
  loudness: LoudnessMeter,
  truePeak: TruePeakMeter,
  distortion: DistortionMeter,
  bands: BandMeter,
};

export type MeterName = keyof typeof METERS;
/** The meters that are wanted, each with its options. */
export type MeterOptions = {
  readonly [Name in MeterName]?: ConstructorParameters<(typeof METERS)[Name]> extends [unknown, infer Options]
    ? Options
    : true;
};
export type Readings = { readonly [Name in MeterName]?: ReturnType<InstanceType<(typeof METERS)[Name]>["read"]> };

type MeterClass = new (format: AudioFormat, options: unknown) => Meter<unknown>;

/** Why readings are missing, each once. Where only some channels have a reason, it names them. */
export function reasonsOf(readings: Readings, channelNames: readonly string[]): string[] {
  return Object.values(readings).flatMap((result) => {
    const reasons = [result].flat().map((each) => ("reason" in each ? each.reason : undefined));
    return [...new Set(reasons)].flatMap((reason) => {
      const names = channelNames.filter((_, channel) => reasons[channel] === reason);
      return reason === undefined ? [] : [names.length === reasons.length ? reason : `${names.join(", ")}: ${reason}`];
    });
  });
}

/** Some of the meters, run as one. */
export class MeterBank implements Meter<Readings> {
  readonly #format: AudioFormat;
  readonly #running = new Map<MeterName, Meter<unknown>>();
  #options: MeterOptions = {};

  constructor(format: AudioFormat, options: MeterOptions) {
    this.#format = format;
    this.configure(options);
  }

  /** A meter whose options are unchanged runs on. */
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

  /** All of them, or the one that is named. */
  reset(only?: MeterName): void {
    for (const [name, meter] of this.#running) if ((only ?? name) === name) meter.reset();
  }
}
