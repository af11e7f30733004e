/** The flags that `analyze`, `record` and `compare` share. src/api fills in the defaults of those that are left out. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { type Calibration, WEIGHTINGS } from "../../analysis/corrections.ts";
import { DEFAULT_FRAME_SETTINGS, ENGINES, SCALES } from "../../analysis/spectrum/options.ts";
import { fileSource } from "../../devices/input-file.ts";
import { COSINE_WINDOWS } from "../../dsp/windows.ts";
import { readCalibration } from "../../formats/calibration.ts";
import { canonicalWindowName } from "../../formats/text/typed.ts";
import { describeRange, isInRange, RANGES } from "../../option-ranges.ts";
import { warn } from "../process/terminal.ts";
import { oneOf, parseCount, parseFraction, parseInRange } from "./arguments.ts";

/** A function's options as the command line parses them, with a file's path as the calibration. */
export type FlagsOf<Options> = Omit<Options, "calibration"> & { readonly calibration?: string };

export function addAnalysisOptions(command: Command): Command {
  const { size, window, overlap } = DEFAULT_FRAME_SETTINGS;
  const windows = `${COSINE_WINDOWS.join(", ")} or kaiser:BETA`;
  return command
    .option("--size <samples>", `the FFT size (default: ${size})`, parseCount)
    .option("--window <name>", `the FFT window: ${windows} (default: ${window})`, canonicalWindowName)
    .option("--overlap <fraction>", `how much each frame overlaps the next (default: ${overlap})`, parseFraction)
    .addOption(oneOf(new Option("--scale <scale>", "tone, the default, reads dBFS; density reads dBFS/Hz"), SCALES))
    .addOption(oneOf(new Option("--engine <engine>", "the FFT implementation; simd is the default"), ENGINES))
    .option("--bands <count>", "measure this many bands per octave, such as 3 for third octaves", parseBands)
    .addOption(oneOf(new Option("--weighting <curve>", "the frequency weighting"), WEIGHTINGS))
    .option("--calibration <file>", "the microphone's response, which is subtracted")
    .option("--spl-offset <db>", "the offset from dBFS to dB SPL", parseInRange(RANGES.splOffset));
}

/** Adds the flags that turn meters on. */
export function addMeterOptions(command: Command): Command {
  return command
    .option("--distortion", "measure THD, THD+N, SINAD and the noise floor")
    .option("--loudness", "measure EBU R 128 loudness and true peak");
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
