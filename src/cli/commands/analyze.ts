import { parse } from "node:path";
import { Command, Option } from "commander";
import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import { DEFAULT_FRAME_SETTINGS } from "../../analysis/spectrum/options.ts";
import { describeShortfall } from "../../charts/describe-snapshot.ts";
import { isOrdinaryFile } from "../../devices/input-file.ts";
import { withBands } from "../../formats/snapshot/build.ts";
import { baseUnit, titleOf } from "../../formats/snapshot/curves.ts";
import { levelTableOf } from "../../formats/snapshot/level-table.ts";
import { serializeSnapshot } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import { CHOICES } from "../../option-ranges.ts";
import { durationOption } from "../input/open-input.ts";
import { storedSnapshot } from "../input/stored-snapshot.ts";
import {
  addAnalysisOptions,
  addMeterOptions,
  type MeterFlags,
  metersOf,
  parseBands,
  rangeOf,
  settingsOf,
} from "../options/analysis-options.ts";
import { examples, oneOf, parseFrequency } from "../options/arguments.ts";
import { checkOutput, formatOf } from "../output/output-file.ts";
import { saveSeriesLevels, seriesOfPath } from "../output/series-levels.ts";
import {
  PICTURE_FORMATS,
  SNAPSHOT_FORMATS,
  saveLevels,
  saveSnapshot,
  saveSpectrogram,
  TABLE_FORMATS,
} from "../output/snapshot-output.ts";
import { summarize } from "../output/summary.ts";
import { type AnalyzedInput, measureAudio, measureInTurn } from "../parallel/measure-audio.ts";
import type { FileAnalysisRequest } from "../parallel/order.ts";
import { BAD_INPUT, clearLine, say, warn } from "../process/terminal.ts";

interface Options extends MeterFlags {
  readonly midSide?: boolean;
  readonly duration?: number;
  readonly json?: boolean;
  readonly output?: string;
  readonly spectrogram?: string;
  readonly levels?: string;
  readonly channel?: string;
  readonly from?: number;
  readonly to?: number;
  readonly axis: "log" | "linear";
  readonly smoothing?: number;
}

/** Where the spectrum misses this much slow sound, pictures are made again from frames of at least this length. */
const RUMBLE = { db: 10, seconds: 2 };

/** A snapshot has no samples left to measure in another way. */
const NEED_AUDIO = [
  "size",
  "window",
  "overlap",
  "scale",
  "weighting",
  "calibration",
  "splOffset",
  "distortion",
  "loudness",
  "midSide",
  "duration",
  "spectrogram",
];

export function analyzeCommand(): Command {
  const command = new Command("analyze")
    .description("print the mean spectrum of audio files, or read snapshots back")
    .argument("<input...>", "audio files, snapshots, - for standard input, or device:ID");
  return addMeterOptions(addAnalysisOptions(command))
    .option("--mid-side", "mid and side in place of left and right")
    .addOption(durationOption())
    .option("--json", "print the snapshot, with every bin, as one line for each input")
    .option("-o, --output <file>", `write .${SNAPSHOT_FORMATS.join(", .")}; {} stands for the input's name`)
    .option("--channel <channel>", "write only this one, by its number or its name")
    .option("--spectrogram <file>", "draw the whole input over time, as .png or .svg")
    .option("--levels <file>", "the level over time, of audio or of a series, as .csv, .png or .svg")
    .option("--from <hz>", "the lower end of the bands, the pictures and the distortion", parseFrequency)
    .option("--to <hz>", "their upper end", parseFrequency)
    .addOption(oneOf(new Option("--axis <kind>", "the pictures' frequency axis"), CHOICES.frequencyAxis).default("log"))
    .option("--smoothing <count>", "smooth the spectrum's picture to 1/count octave", parseBands)
    .addHelpText(
      "after",
      examples(
        "earglass analyze take.wav --bands 3 --weighting A",
        "earglass analyze tone.wav --distortion",
        "earglass analyze mix.flac --loudness --levels mix.png",
        "earglass analyze *.flac -o {}.png",
        "sox take.wav -t wav - trim 0 10 | earglass analyze - --json",
      ),
    )
    .action(async (inputs: string[], options: Options) => {
      const settings = await settingsOf(options);
      rangeOf(options);
      if (options.channel !== undefined && options.output === undefined)
        warn("--channel chooses what -o writes, and changes nothing else.");
      // For the level over time, one snapshot stands for its whole series.
      const paths = options.levels
        ? [...new Map(inputs.map((path) => [seriesOfPath(path) ?? path, path])).values()]
        : inputs;
      checkOutputs(paths, options);
      const given = NEED_AUDIO.find((name) => command.getOptionValueSource(name) === "cli");
      const orders = paths.map((path) => orderFor(path, settings, options));
      const measure = measureInTurn(orders, warn);
      for (const [index, order] of orders.entries()) {
        clearLine();
        if (index > 0 && !options.json && !options.output) process.stdout.write("\n");
        await analyze(order, () => measure(index), options, given).catch((error) => {
          if (!(error instanceof InputError)) throw error;
          say(error.message);
          process.exitCode = BAD_INPUT;
        });
      }
    });
}

const outputFor = (pattern: string, input: string) =>
  pattern.replaceAll("{}", () => parse(input.replace(/\.earglass\.json$/, ".json")).name);

function checkOutputs(paths: readonly string[], { output, spectrogram, levels, calibration }: Options): void {
  if (output !== undefined) formatOf(output, SNAPSHOT_FORMATS);
  if (spectrogram !== undefined) formatOf(spectrogram, PICTURE_FORMATS);
  if (levels !== undefined) formatOf(levels, TABLE_FORMATS);
  const outputs = [output, spectrogram, levels].flatMap((pattern) =>
    pattern === undefined ? [] : paths.map((path) => outputFor(pattern, path)),
  );
  const seen = new Set<string>();
  for (const path of outputs) {
    if (seen.has(path))
      throw new InputError(`${path} would be written twice. Put {} in its name, and give no two inputs the same name.`);
    seen.add(path);
    checkOutput(path, [...paths, calibration]);
  }
}

async function analyze(
  order: FileAnalysisRequest,
  measure: () => Promise<AnalyzedInput>,
  options: Options,
  audioOption?: string,
): Promise<void> {
  const { path } = order;
  const stored = await storedSnapshot(path);
  if (stored && audioOption) {
    const flag = audioOption.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(
      `${path} is a finished spectrum, so --${flag} cannot apply. Leave it out, or analyze the audio.`,
    );
  }
  const range = rangeOf(options);
  const measured = stored ? undefined : await measure();
  if (measured) warnOfShortfall(measured, order, options);
  const snapshot = withBands(stored ?? (measured as AnalyzedInput).snapshot, options.bands, range);
  const drawn = measured && (await forPictures(order, options, measured));
  const picture = { ...options, ...range, linear: options.axis === "linear" };

  if (options.output !== undefined) {
    const shown = drawn && drawsBins(options) ? drawn.snapshot : snapshot;
    await saveSnapshot(outputFor(options.output, path), shown, picture);
  }
  if (options.spectrogram && drawn?.spectrogram)
    await saveSpectrogram(outputFor(options.spectrogram, path), drawn.spectrogram, drawn.snapshot, picture);
  if (options.levels && measured) {
    const table = levelTableOf(
      measured.readings,
      snapshot.channels.map(({ name = "" }) => name),
      baseUnit(snapshot),
    );
    await saveLevels(outputFor(options.levels, path), table, {
      title: titleOf(snapshot),
      subtitle: "Ten readings a second",
    });
  } else if (options.levels) await saveSeriesLevels(outputFor(options.levels, path), path, snapshot);
  clearLine();
  if (options.json) process.stdout.write(serializeSnapshot(snapshot));
  else if (options.output === undefined && !(stored && options.levels))
    process.stdout.write(`${summarize(snapshot)}\n`);
}

function orderFor(path: string, settings: FrameSettings, options: Options): FileAnalysisRequest {
  const meters = metersOf(options, settings, rangeOf(options));
  const history = { historySeconds: Number.POSITIVE_INFINITY };
  const withHistory = {
    ...meters,
    soundLevel: { ...settings.corrections, ...history },
    loudness: meters.loudness && history,
  };
  return {
    path,
    frame: settings,
    midSide: options.midSide,
    seconds: options.duration,
    meters: options.levels ? withHistory : meters,
    spectrogram: options.spectrogram !== undefined,
  };
}

function warnOfShortfall(
  { shortfall, snapshot }: AnalyzedInput,
  { frame }: FileAnalysisRequest,
  options: Options,
): void {
  // Bands do not depend on the frames, but they too leave out what lies below their range.
  const bandsHoldIt = options.bands && (shortfall?.cause !== "slow" || (options.from ?? 20) < 20);
  if (shortfall && !bandsHoldIt)
    warn(`${snapshot.source}: ${describeShortfall(shortfall, frame.size, snapshot.frames)}`);
}

const drawsBins = ({ output = "", bands }: Options) => !bands && /\.(png|svg)$/i.test(output);

/** Unless a size was chosen, pictures of a file use one that resolves its rumble, or the range that is asked for. */
async function forPictures(
  order: FileAnalysisRequest,
  options: Options,
  measured: AnalyzedInput,
): Promise<AnalyzedInput> {
  const { path, frame: settings } = order;
  const { shortfall, snapshot } = measured;
  const isSlow =
    (shortfall?.cause === "slow" && shortfall.db > RUMBLE.db) ||
    (options.to ?? 1e6) * settings.size < 20 * snapshot.sampleRate;
  const size =
    2 ** Math.ceil(Math.log2(Math.min(RUMBLE.seconds * snapshot.sampleRate, 2 ** 22 / snapshot.channels.length)));
  const wanted =
    (drawsBins(options) || options.spectrogram) &&
    settings.size === DEFAULT_FRAME_SETTINGS.size &&
    size > settings.size;
  if (!(isSlow && wanted && isOrdinaryFile(path))) return measured;
  say(`The pictures of ${path} use a size of ${size}, which resolves its low frequencies.`);
  // The file's warnings have been given.
  return measureAudio({ ...order, frame: { ...settings, size }, meters: {} }, () => {});
}
