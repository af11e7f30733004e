import { type Command, Option } from "commander";
import { frequencyRange, planAnalysis } from "../../api/analysis-options.ts";
import type { AnalyzeOptions } from "../../api/analyze.ts";
import { withBands } from "../../formats/snapshot/build.ts";
import { type Snapshot, serializeSnapshot } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import { CHOICES } from "../../option-ranges.ts";
import { durationOption } from "../input/open-input.ts";
import { storedSnapshot } from "../input/stored-snapshot.ts";
import {
  addAnalysisOptions,
  addMeterOptions,
  type FlagsOf,
  loadCalibration,
  parseBands,
} from "../options/analysis-options.ts";
import { defineCommand, oneOf, parseFrequency } from "../options/arguments.ts";
import { type AnalysisFiles, checkAnalysisFiles, saveAnalysis } from "../output/analysis-output.ts";
import { seriesOfPath } from "../output/series-levels.ts";
import { SNAPSHOT_FORMATS } from "../output/snapshot-output.ts";
import { summarize } from "../output/summary.ts";
import { analyzeInOrder } from "../parallel/analyze-paths.ts";
import { BAD_INPUT, clearLine, say, warn } from "../process/terminal.ts";

type Flags = Omit<FlagsOf<AnalyzeOptions>, "spectrogram"> & AnalysisFiles & { duration?: number; json?: boolean };

/** These flags also apply to a snapshot. All others need the audio's samples. */
const SNAPSHOT_FLAGS = ["engine", "bands", "json", "output", "channel", "levels", "from", "to", "axis", "smoothing"];

export function analyzeCommand(): Command {
  const command = defineCommand(
    "analyze",
    "print the mean spectrum of audio files, or read saved snapshots",
    "earglass analyze take.wav --bands 3 --weighting A",
    "earglass analyze tone.wav --distortion",
    "earglass analyze mix.flac --loudness --levels mix.png",
    "earglass analyze *.flac -o {}.png",
    "sox take.wav -t wav - trim 0 10 | earglass analyze - --json",
  ).argument("<input...>", "audio files, snapshots, - for standard input, or device:ID");
  const axis = oneOf(new Option("--axis <kind>", "the frequency axis of the pictures"), CHOICES.frequencyAxis);
  return addMeterOptions(addAnalysisOptions(command))
    .option("--mid-side", "analyze mid and side instead of left and right")
    .addOption(durationOption())
    .option("--json", "print the whole snapshot as JSON, one line for each input")
    .option("-o, --output <file>", `write .${SNAPSHOT_FORMATS.join(", .")}; {} stands for the input's name`)
    .option("--channel <channel>", "the number or name of the one channel that -o writes")
    .option("--spectrogram <file>", "draw the spectrogram of the whole input, as .png or .svg")
    .option("--levels <file>", "write the level over time of audio or of a recorded series, as .csv, .png or .svg")
    .option("--from <hz>", "the lowest frequency of the bands, the pictures and the distortion", parseFrequency)
    .option("--to <hz>", "the highest frequency of the bands, the pictures and the distortion", parseFrequency)
    .addOption(axis.default("log"))
    .option("--smoothing <count>", "smooth the spectrum's picture to 1/count octave", parseBands)
    .action(run);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const { json, output, levels } = flags;
  const calibration = await loadCalibration(flags.calibration);
  const options = { ...flags, calibration, spectrogram: flags.spectrogram !== undefined, history: Boolean(levels) };
  // A bad option ends the command, whereas a bad input only skips that input.
  planAnalysis(options);
  if (flags.channel !== undefined && output === undefined)
    warn("--channel chooses what -o writes, and changes nothing else.");
  // For the level over time, any one snapshot stands for its whole series.
  const paths = levels ? [...new Map(inputs.map((path) => [seriesOfPath(path) ?? path, path])).values()] : inputs;
  checkAnalysisFiles(paths, flags);
  const requests = paths.map((path) => ({ path, seconds: flags.duration, options }));
  const analyzeAt = analyzeInOrder(requests, warn);
  for (const [index, request] of requests.entries()) {
    clearLine();
    if (index > 0 && !json && !output) process.stdout.write("\n");
    try {
      const stored = await readStored(request.path, flags);
      const result = stored ? { snapshot: stored } : await analyzeAt(index);
      await saveAnalysis(request, result, flags);
      clearLine();
      if (json) process.stdout.write(serializeSnapshot(result.snapshot));
      else if (output === undefined && !(stored && levels)) process.stdout.write(`${summarize(result.snapshot)}\n`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(error.message);
      process.exitCode = BAD_INPUT;
    }
  }
}

/** Returns undefined if the input is audio. */
async function readStored(path: string, flags: Flags): Promise<Snapshot | undefined> {
  const stored = await storedSnapshot(path);
  const unusable = Object.keys(flags).find((name) => !SNAPSHOT_FLAGS.includes(name));
  if (!stored || !unusable) return stored && withBands(stored, flags.bands, frequencyRange(flags));
  const flag = unusable.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(
    `${path} is a finished spectrum, so --${flag} cannot apply. Leave it out, or analyze the audio.`,
  );
}
