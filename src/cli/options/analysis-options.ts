/** The options that `analyze`, `record` and `compare` share. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { type Calibration, type Corrections, WEIGHTINGS, type Weighting } from "../../analysis/corrections.ts";
import type { MeterOptions } from "../../analysis/meters/meters.ts";
import type { BandRange } from "../../analysis/spectrum/bands.ts";
import { LOWEST_BAND_HZ } from "../../analysis/spectrum/bands.ts";
import {
  DEFAULT_FRAME_SETTINGS,
  ENGINES,
  type FrameSettings,
  resolveFrameSettings,
  SCALES,
} from "../../analysis/spectrum/options.ts";
import { fileSource } from "../../devices/input-file.ts";
import { COSINE_WINDOWS } from "../../dsp/windows.ts";
import { readCalibration } from "../../formats/calibration.ts";
import { canonicalWindowName } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";
import { describeRange, isInRange, RANGES } from "../../option-ranges.ts";
import { warn } from "../process/terminal.ts";
import { oneOf, parseCount, parseFraction, parseInRange } from "./arguments.ts";

export interface AnalysisOptions extends Omit<FrameSettings, "corrections"> {
  readonly bands?: number;
  readonly weighting?: Weighting;
  readonly calibration?: string;
  readonly splOffset?: number;
}

export function addAnalysisOptions(command: Command): Command {
  const defaults = DEFAULT_FRAME_SETTINGS;
  return command
    .option("--size <samples>", "FFT size", parseCount, defaults.size)
    .option("--window <name>", `${COSINE_WINDOWS.join(", ")} or kaiser:BETA`, canonicalWindowName, defaults.window)
    .option("--overlap <fraction>", "how much of a frame the next one repeats", parseFraction, defaults.overlap)
    .addOption(oneOf(new Option("--scale <scale>", "dBFS or dBFS/Hz"), SCALES).default(defaults.scale))
    .addOption(oneOf(new Option("--engine <engine>", "which FFT runs"), ENGINES).default(defaults.engine))
    .option("--bands <count>", "bands to the octave, from 1 to 48", parseBands)
    .addOption(oneOf(new Option("--weighting <curve>", "frequency weighting"), WEIGHTINGS))
    .option("--calibration <file>", "the microphone's response, which is subtracted")
    .option("--spl-offset <db>", "dB SPL less dBFS", parseInRange(RANGES.splOffset));
}

/** The options of `analyze` and `record` that turn meters on. */
export interface MeterFlags extends AnalysisOptions {
  readonly distortion?: boolean;
  readonly loudness?: boolean;
}

export function addMeterOptions(command: Command): Command {
  return command
    .option("--distortion", "THD, THD+N, SINAD and noise floor")
    .option("--loudness", "EBU R 128 loudness, and true peak");
}

export function metersOf(flags: MeterFlags, { corrections = {} }: FrameSettings, range: BandRange = {}): MeterOptions {
  const { fromHz, toHz } = range;
  return {
    soundLevel: (flags.weighting ?? flags.splOffset) === undefined ? undefined : corrections,
    loudness: flags.loudness ? {} : undefined,
    truePeak: flags.loudness || undefined,
    distortion: flags.distortion ? { fromHz: fromHz === undefined ? undefined : Math.max(1, fromHz), toHz } : undefined,
    bands: flags.bands ? { perOctave: flags.bands, corrections, fromHz, toHz } : undefined,
  };
}

export function rangeOf({ from, to }: { from?: number; to?: number }): BandRange {
  if (to !== undefined && (from ?? 0) >= to)
    throw new InputError(`--from ${from ?? 0} is not below --to ${to}. Swap them.`);
  // With only a low upper end, the range starts as low as it can.
  return { fromHz: from ?? (to !== undefined && to <= 20 ? LOWEST_BAND_HZ : undefined), toHz: to };
}

export async function settingsOf(options: AnalysisOptions): Promise<FrameSettings> {
  const frame = resolveFrameSettings(options);
  const calibration = await loadCalibration(options.calibration);
  const corrections: Corrections = { weighting: options.weighting, calibration, splOffsetDb: options.splOffset };
  return { ...frame, corrections };
}

export async function loadCalibration(path: string | undefined): Promise<Calibration | undefined> {
  if (path === undefined) return undefined;
  const { calibration, notes } = await readCalibration(await fileSource(path));
  for (const note of notes) warn(`${path}: ${note}`);
  return calibration;
}

export function parseBands(text: string): number {
  const count = Number(/^(?:1\/)?(\d+)(?: ?oct(?:ave)?)?$/i.exec(text)?.[1]);
  if (isInRange(count, RANGES.bandsPerOctave)) return count;
  throw new InvalidArgumentError(`Give a whole number ${describeRange(RANGES.bandsPerOctave)}. 3 means third octaves.`);
}
