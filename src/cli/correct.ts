import { Command, Option } from "commander";
import { levelAt } from "../analysis/curve.ts";
import { binFrequencies } from "../analysis/options.ts";
import { smoothed } from "../analysis/smoothing.ts";
import { DEFAULT_CORRECTION, designCorrection, houseCurve, type Response } from "../filter/correction.ts";
import { PHASES, type Phase } from "../filter/filter.ts";
import { measureResponse } from "../filter/measure.ts";
import { writeGraphicEq } from "../formats/filters/eq-text.ts";
import { readFilterFile } from "../formats/filters/filter-file.ts";
import { describeCorrection, responseOf } from "../formats/snapshot/response.ts";
import { InputError, namingErrors } from "../input-error.ts";
import { parseBands } from "./analysis-options.ts";
import { examples, parseBetween, parseFrequency, parseNumber, parseRate } from "./arguments.ts";
import { tapsAt } from "./filter-argument.ts";
import { fileSource } from "./input-file.ts";
import { storedSnapshot } from "./measure-input.ts";
import { checkOutput, formatOf, writeOutput } from "./output-file.ts";
import { saveTaps } from "./taps-output.ts";

interface Options {
  readonly rate: number;
  readonly output: string;
  readonly target?: string;
  readonly tilt: number;
  readonly bass: number;
  readonly offset: number;
  readonly from: number;
  readonly to: number;
  readonly smoothing: number;
  readonly maxBoost: number;
  readonly channel?: number;
  readonly phase?: Phase;
  readonly taps?: number;
  readonly graphicEq?: boolean;
}

export function correctCommand(): Command {
  const defaults = DEFAULT_CORRECTION;
  return new Command("correct")
    .description("make the FIR that brings a measured response to a target")
    .argument(
      "<measurement>",
      "a transfer function, a response curve, an impulse response, or a snapshot of pink noise",
    )
    .requiredOption("--rate <hz>", "the filter's sample rate", parseRate)
    .requiredOption("-o, --output <file>", "float32 .wav, or .txt with one tap a line")
    .option("--target <file>", "a curve or a snapshot (default: flat)")
    .option("--tilt <db>", "added to the target, for each octave", parseBetween(-12, 12), 0)
    .option("--bass <db>", "a shelf at 105 Hz, added to the target", parseBetween(-24, 24), 0)
    .option("--offset <db>", "moves the target from the measurement's median level", parseBetween(-40, 40), 0)
    .option("--from <hz>", "the lowest frequency that is corrected", parseFrequency, defaults.fromHz)
    .option("--to <hz>", "the highest", parseFrequency, defaults.toHz)
    .option("--smoothing <parts>", "of an octave", parseBands, defaults.smoothing)
    .option("--max-boost <db>", "the greatest boost", parseBetween(0, 40), defaults.maxBoostDb)
    .option("--channel <number>", "of the measurement (default: the mean of all)", parseBetween(1, 256))
    .addOption(new Option("--phase <phase>").choices(PHASES).default("minimum"))
    .option("--taps <count>", "the length (default: what it needs)", parseNumber)
    .option("--graphic-eq", "write Equalizer APO's GraphicEQ text in place of taps")
    .addHelpText("after", examples("earglass correct room.earglass.json --rate 48000 --from 30 --to 500 -o room.wav"))
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const { rate, output, phase, taps } = options;
  checkOutput(output, [path, options.target]);
  if (options.graphicEq) formatOf(output, ["txt"]);
  const measured = await readResponse(path, options.channel);
  const file =
    options.target === undefined ? undefined : smoothed(await readResponse(options.target), options.smoothing * 2);
  const house = houseCurve(options.tilt, options.bass);
  const correction = namingErrors(path, () =>
    designCorrection(measured, {
      fromHz: options.from,
      toHz: Math.min(options.to, rate / 2),
      smoothing: options.smoothing,
      maxBoostDb: options.maxBoost,
      offsetDb: options.offset,
      target: (hz) => house(hz) + (file ? levelAt(file, hz) : 0),
    }),
  );
  const { curve, headroomDb } = correction;
  if (options.graphicEq) await writeOutput(output, writeGraphicEq(curve, -headroomDb));
  else
    await saveTaps(
      output,
      tapsAt({ name: "The correction", gainDb: 0, phase, taps, shape: { kind: "equalizer", bands: [], curve } }, rate),
    );
  process.stdout.write(`${describeCorrection(correction).join("\n")}\n`);
}

async function readResponse(path: string, channel?: number): Promise<Response> {
  const only = <Item>(all: readonly Item[]) => {
    if (channel !== undefined && !all[channel - 1])
      throw new InputError(`${path} has no channel ${channel}. Use 1 to ${all.length}.`);
    return channel === undefined ? all : [all[channel - 1]];
  };
  const snapshot = await storedSnapshot(path);
  if (snapshot) return responseOf({ ...snapshot, name: path, channels: only(snapshot.channels) });

  const { shape } = (await readFilterFile(await fileSource(path))).filter;
  if (shape.kind !== "impulse" || !shape.sampleRate)
    throw new InputError(`${path} is not a measurement. Use a snapshot, a response curve or an impulse response.`);
  if (!decays(shape.channels[0]))
    throw new InputError(
      `${path} is a recording, not an impulse response. Run earglass transfer or analyze on it first.`,
    );
  const { levels } = measureResponse({ channels: only(shape.channels), sampleRate: shape.sampleRate, notes: [] });
  const mean = levels[0].map(
    (_, bin) => 10 * Math.log10(levels.reduce((sum, each) => sum + 10 ** (each[bin] / 10), 0) / levels.length),
  );
  return { frequencies: binFrequencies({ size: 2 * (mean.length - 1), sampleRate: shape.sampleRate }), levels: mean };
}

/** Noise and music are about as loud at their end as anywhere. */
function decays(samples: Float32Array): boolean {
  const energy = (from: number) =>
    samples.subarray(from * samples.length).reduce((sum, sample) => sum + sample * sample, 0);
  return energy(0.7) <= 0.02 * energy(0);
}
