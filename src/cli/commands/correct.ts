import { type Command, InvalidArgumentError, Option } from "commander";
import { correct, fromRecordingStart, predictFromTaps } from "../../api/correct.ts";
import { formatCount, formatNumber } from "../../charts/readouts.ts";
import { PHASES, type Phase } from "../../filter/filter.ts";
import { writeCorrectionText } from "../../formats/filters/apo-writer.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import { DEFAULT_CORRECTION, describeCorrection } from "../../measure/correction/correction.ts";
import { type SpeakerCorrection, speakerChannel } from "../../measure/correction/speakers.ts";
import { RunningMean } from "../../measure/running-mean.ts";
import { isInRange, RANGES } from "../../option-ranges.ts";
import { tapsAt } from "../input/filter-argument.ts";
import { readForCorrection } from "../input/measurement-input.ts";
import { parseBands } from "../options/analysis-options.ts";
import { defineCommand, oneOf, parseCount, parseFrequency, parseInRange, parseRate } from "../options/arguments.ts";
import { checkOutput, writeOutput } from "../output/output-file.ts";
import { saveTaps } from "../output/taps-output.ts";
import { warn } from "../process/terminal.ts";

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
  readonly channel?: string;
  readonly phase?: Phase;
  readonly taps?: number;
  readonly graphicEq?: boolean;
  readonly parametric?: number;
  readonly eachChannel?: boolean;
  readonly speakers?: readonly number[];
  readonly sameLatency?: boolean;
}

function parseSpeakers(text: string): number[] {
  const numbers = text.split(",").map(Number);
  if (numbers.every((each) => Number.isInteger(each) && isInRange(each, RANGES.channelCount))) return numbers;
  throw new InvalidArgumentError("Give an output channel number for each measurement, such as 1,2,1,2.");
}

export function correctCommand(): Command {
  const defaults = DEFAULT_CORRECTION;
  return defineCommand(
    "correct",
    "design the filter that brings a measured response to a target",
    "earglass correct room.earglass.json --rate 48000 --from 30 --to 500 -o room.wav",
    "earglass correct left.json right.json --each-channel --speakers 1,2 --rate 48000 -o both.wav",
    "earglass correct headphone.csv --parametric 10 --rate 48000 -o eq.txt",
  )
    .argument(
      "<measurement...>",
      "a transfer function, a response curve, an impulse response, or a snapshot of pink noise; several are averaged",
    )
    .requiredOption("--rate <hz>", "the filter's sample rate", parseRate)
    .requiredOption("-o, --output <file>", "write the taps as float32 .wav, or as .txt with one tap on each line")
    .option("--target <file>", "the target response, as a curve or a snapshot (default: flat)")
    .option("--tilt <db>", "tilt the target by this many dB per octave", parseInRange(RANGES.tilt), 0)
    .option("--bass <db>", "add a bass shelf at 105 Hz to the target", parseInRange(RANGES.bassShelf), 0)
    .option(
      "--offset <db>",
      "move the target from the measurement's median level",
      parseInRange(RANGES.targetOffset),
      0,
    )
    .option("--from <hz>", "the lowest frequency to correct", parseFrequency, defaults.fromHz)
    .option("--to <hz>", "the highest frequency to correct", parseFrequency, defaults.toHz)
    .option("--smoothing <parts>", "correct detail down to 1/parts of an octave", parseBands, defaults.smoothing)
    .option("--max-boost <db>", "the maximum boost", parseInRange(RANGES.maxBoost), defaults.maxBoostDb)
    .option("--channel <channel>", "the channel to correct, by its number or its name (default: the mean of all)")
    .addOption(oneOf(new Option("--phase <phase>", "the phase of the FIR"), PHASES).default("minimum"))
    .option("--taps <count>", "the length of the FIR (default: as long as the curve needs)", parseCount)
    .option("--graphic-eq", "write Equalizer APO's GraphicEQ text instead of taps")
    .addOption(
      new Option("--parametric <bands>", "write at most this many peaks and shelves as Equalizer APO's text")
        .argParser(parseInRange(RANGES.parametricBands))
        .conflicts(["graphicEq", "taps", "phase"]),
    )
    .addOption(
      new Option("--each-channel", "design a filter for each speaker, and match their levels and delays").conflicts(
        "channel",
      ),
    )
    .option("--speakers <list>", "the output channel of each measurement, such as 1,2,1,2", parseSpeakers)
    .option(
      "--same-latency",
      "all recordings have the same latency, so their delays can be compared without timing marks",
    )
    .action(run);
}

async function run(paths: string[], options: Options): Promise<void> {
  const { rate, output, phase, taps, parametric } = options;
  const asText = options.graphicEq || parametric !== undefined;
  checkOutput(output, [...paths, options.target], asText ? ["txt"] : undefined);
  const { positions, printedWarnings } = await readPositions(paths, options);
  const means = [...positions].map(([speaker, each]) => ({ ...each.mean(), speaker }));
  const settings = {
    sampleRate: rate,
    fromHz: options.from,
    toHz: Math.min(options.to, rate / 2),
    smoothing: options.smoothing,
    maxBoostDb: options.maxBoost,
    target: options.target === undefined ? undefined : await readForCorrection(options.target, { rate }),
    tilt: options.tilt,
    bassDb: options.bass,
    offsetDb: options.offset,
    eachChannel: options.eachChannel,
    sameLatency: options.sameLatency,
    parametric,
  };
  const filter = withErrorPrefix(listPaths(paths), () => correct(means, settings));
  let { speakerCorrections } = filter;
  // The warnings of the files themselves have been printed. Averaging can add more.
  for (const warning of new Set(speakerCorrections.flatMap(({ correction }) => correction.predicted.warnings)))
    if (!printedWarnings.has(warning)) warn(warning);
  if (asText) await writeOutput(output, writeCorrectionText(filter.shape, -filter.headroomDb));
  else {
    const fir = tapsAt({ name: "The correction", gainDb: 0, phase, taps, shape: filter.shape }, rate);
    await saveTaps(output, fir);
    if (taps !== undefined) speakerCorrections = predictFromTaps(filter, fir);
  }
  if (speakerCorrections.length > 1 && speakerCorrections[0].delaySeconds === undefined)
    warn(
      "The delays between the speakers are not known, so the filter does not align them. Measure with timing marks, or see --same-latency.",
    );
  const lines = speakerCorrections.flatMap((part) =>
    filter.eachChannel ? describeSpeaker(part, positions) : describeCorrection(part.correction),
  );
  process.stdout.write(`${lines.join("\n")}\n`);
}

const listPaths = (paths: readonly string[]) =>
  paths.length > 8 ? `${paths[0]} and ${paths.length - 1} more files` : paths.join(", ");

/**
 * Averages every channel of every file into the mean of its speaker, which `--speakers` may name. The files are read
 * one at a time, so that memory does not grow with their number.
 */
async function readPositions(paths: readonly string[], options: Options) {
  const { speakers, eachChannel } = options;
  if (speakers && speakers.length !== paths.length)
    throw new InputError(
      `--speakers names ${speakers.length} for ${formatCount(paths.length, "measurement")}. Give one for each.`,
    );
  const positions = new Map<number, RunningMean>();
  const printedWarnings = new Set<string>();
  for (const [file, path] of paths.entries()) {
    for (const [index, measurement] of (await readForCorrection(path, options)).entries()) {
      const channel = speakers ? speakers[file] - 1 + index : speakerChannel(measurement);
      const mean = positions.get(channel) ?? new RunningMean();
      positions.set(channel, mean);
      mean.add(options.sameLatency ? fromRecordingStart(measurement) : measurement);
      for (const warning of measurement.warnings) printedWarnings.add(warning);
    }
  }
  if (eachChannel && !speakers && paths.length > 1 && positions.size === 1)
    warn(
      "All measurements are treated as positions of one speaker. If they come from several speakers, assign them with --speakers.",
    );
  return { positions, printedWarnings };
}

function describeSpeaker(part: SpeakerCorrection, positions: ReadonlyMap<number, RunningMean>): string[] {
  const { speakers, correction, gainDb, delaySeconds } = part;
  const [{ channel }] = speakers;
  const delay = delaySeconds === undefined ? "" : `, delay ${formatNumber(1000 * delaySeconds, 2)} ms`;
  return [
    `Channel ${channel + 1}, from ${formatCount(positions.get(channel)?.count ?? 0, "position")}: gain ${formatNumber(gainDb, 2)} dB${delay}`,
    ...describeCorrection(correction).map((line) => `  ${line}`),
  ];
}
