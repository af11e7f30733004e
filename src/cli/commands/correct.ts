import { Command, InvalidArgumentError, Option } from "commander";
import { formatCount, formatNumber } from "../../charts/readouts.ts";
import { type Equalizer, PHASES, type Phase } from "../../filter/filter.ts";
import { measureResponse } from "../../filter/response.ts";
import { writeCorrectionText } from "../../formats/filters/apo-writer.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import {
  type Correction,
  DEFAULT_CORRECTION,
  describeCorrection,
  outcomeOf,
} from "../../measure/correction/correction.ts";
import type { CorrectionPart } from "../../measure/correction/correction-filter.ts";
import { correctionFilter } from "../../measure/correction/correction-filter.ts";
import { type CorrectedSpeaker, type Speaker, speakersOf } from "../../measure/correction/speakers.ts";
import { meanResponse, responseOfImpulse } from "../../measure/response.ts";
import { isInRange, RANGES } from "../../option-ranges.ts";
import { tapsAt } from "../input/filter-argument.ts";
import { readPositions, readResponse } from "../input/measurement-input.ts";
import { parseBands } from "../options/analysis-options.ts";
import { examples, oneOf, parseCount, parseFrequency, parseInRange, parseRate } from "../options/arguments.ts";
import { checkOutput, formatOf, writeOutput } from "../output/output-file.ts";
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
  throw new InvalidArgumentError("Give a channel's number for each measurement, such as 1,2,1,2.");
}

export function correctCommand(): Command {
  const defaults = DEFAULT_CORRECTION;
  return new Command("correct")
    .description("make the FIR that brings a measured response to a target")
    .argument(
      "<measurement...>",
      "a transfer function, a response curve, an impulse response, or a snapshot of pink noise; several are averaged",
    )
    .requiredOption("--rate <hz>", "the filter's sample rate", parseRate)
    .requiredOption("-o, --output <file>", "float32 .wav, or .txt with one tap a line")
    .option("--target <file>", "a curve or a snapshot (default: flat)")
    .option("--tilt <db>", "added to the target, for each octave", parseInRange(RANGES.tilt), 0)
    .option("--bass <db>", "a shelf at 105 Hz, added to the target", parseInRange(RANGES.bassShelf), 0)
    .option(
      "--offset <db>",
      "moves the target from the measurement's median level",
      parseInRange(RANGES.targetOffset),
      0,
    )
    .option("--from <hz>", "the lowest frequency that is corrected", parseFrequency, defaults.fromHz)
    .option("--to <hz>", "the highest", parseFrequency, defaults.toHz)
    .option("--smoothing <parts>", "of an octave", parseBands, defaults.smoothing)
    .option("--max-boost <db>", "the greatest boost", parseInRange(RANGES.maxBoost), defaults.maxBoostDb)
    .option("--channel <channel>", "of the measurement, by its number or its name (default: the mean of all)")
    .addOption(oneOf(new Option("--phase <phase>"), PHASES).default("minimum"))
    .option("--taps <count>", "the length (default: what it needs)", parseCount)
    .option("--graphic-eq", "write Equalizer APO's GraphicEQ text in place of taps")
    .addOption(
      new Option("--parametric <bands>", "write at most so many peaks and shelves as Equalizer APO's text")
        .argParser(parseInRange(RANGES.parametricBands))
        .conflicts(["graphicEq", "taps", "phase"]),
    )
    .addOption(
      new Option("--each-channel", "a filter for each channel, with their levels and delays evened").conflicts(
        "channel",
      ),
    )
    .option("--speakers <list>", "the channel that each measurement is of, such as 1,2,1,2", parseSpeakers)
    .option("--same-latency", "the recordings all started alike, so their delays compare without timing marks")
    .addHelpText(
      "after",
      examples(
        "earglass correct room.earglass.json --rate 48000 --from 30 --to 500 -o room.wav",
        "earglass correct left.json right.json --each-channel --speakers 1,2 --rate 48000 -o both.wav",
        "earglass correct headphone.csv --parametric 10 --rate 48000 -o eq.txt",
      ),
    )
    .action(run);
}

async function run(paths: string[], options: Options): Promise<void> {
  const { rate, output, parametric } = options;
  const asText = options.graphicEq || parametric !== undefined;
  checkOutput(output, [...paths, options.target]);
  if (asText) formatOf(output, ["txt"]);
  const speakers = await readSpeakers(paths, options);
  const curve = options.target === undefined ? undefined : await readResponse(options.target, rate);
  const settings = {
    fromHz: options.from,
    toHz: Math.min(options.to, rate / 2),
    smoothing: options.smoothing,
    maxBoostDb: options.maxBoost,
    offsetDb: options.offset,
    target: { curve, tilt: options.tilt, bassDb: options.bass },
  };
  const { shape, parts, each, headroomDb } = withErrorPrefix(paths.join(", "), () =>
    correctionFilter(speakers, settings, { eachChannel: options.eachChannel, parametric, sampleRate: rate }),
  );
  let outcomes = parts.map(({ correction }) => correction);
  if (asText) await writeOutput(output, writeCorrectionText(shape, -headroomDb));
  else outcomes = await saveFir(shape, parts, each, options);
  if (each && each.length > 1 && each[0].delay === undefined)
    warn(
      "The delays between the speakers are not known, and are left alone. Measure with timing marks, or see --same-latency.",
    );
  const lines = outcomes.flatMap((outcome, index) =>
    each
      ? [describeSpeaker(each[index]), ...describeCorrection(outcome).map((line) => `  ${line}`)]
      : describeCorrection(outcome),
  );
  process.stdout.write(`${lines.join("\n")}\n`);
}

async function readSpeakers(paths: readonly string[], options: Options): Promise<Speaker[]> {
  const { speakers: given, eachChannel } = options;
  if (given && given.length !== paths.length)
    throw new InputError(
      `--speakers names ${given.length} for ${formatCount(paths.length, "measurement")}. Give one for each.`,
    );
  const files = await Promise.all(paths.map((path) => readPositions(path, options.rate, options)));
  const speakers = speakersOf(
    files.flatMap((positions, file) =>
      positions.map((position, index) => (given ? { ...position, speaker: given[file] - 1 + index } : position)),
    ),
  );
  if (eachChannel && !given && paths.length > 1 && speakers.length === 1)
    warn("All measurements are taken as positions of one speaker. If they are of several, say which with --speakers.");
  return speakers;
}

/** Too few taps do not follow the curve, so where their number is set, it is they that are judged. */
async function saveFir(
  shape: Equalizer,
  parts: readonly CorrectionPart[],
  each: readonly CorrectedSpeaker[] | undefined,
  { rate, output, phase, taps }: Options,
): Promise<Correction[]> {
  const fir = tapsAt({ name: "The correction", gainDb: 0, phase, taps, shape }, rate);
  await saveTaps(output, fir);
  return parts.map(({ correction, responses }, index) => {
    if (taps === undefined) return correction;
    const own = { ...fir, channels: [fir.channels[each?.[index].speaker ?? 0]] };
    return {
      ...correction,
      ...outcomeOf(responseOfImpulse(own), meanResponse(responses), correction.target, responses),
      headroomDb: Math.max(0, measureResponse(own).peakGainDb),
    };
  });
}

function describeSpeaker({ speaker, positions, gainDb, delay }: CorrectedSpeaker): string {
  const delayed = delay === undefined ? "" : `, delay ${formatNumber(1000 * delay, 2)} ms`;
  return `Channel ${speaker + 1}, from ${formatCount(positions, "position")}: gain ${formatNumber(gainDb, 2)} dB${delayed}`;
}
