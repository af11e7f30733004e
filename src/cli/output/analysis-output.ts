/** The files that `analyze` writes for each input. */

import { parse } from "node:path";
import { DEFAULT_FRAME_SETTINGS } from "../../analysis/spectrum/options.ts";
import { frequencyRange } from "../../api/analysis-options.ts";
import type { Analysis } from "../../api/analyze.ts";
import { isOrdinaryFile } from "../../devices/input-file.ts";
import { baseUnit, titleOf } from "../../formats/snapshot/curves.ts";
import { levelTableOf } from "../../formats/snapshot/level-table.ts";
import { InputError } from "../../input-error.ts";
import { analyzePath } from "../parallel/analyze-paths.ts";
import type { AnalysisRequest } from "../parallel/in-one-pass.ts";
import { say } from "../process/terminal.ts";
import { checkOutput } from "./output-file.ts";
import { saveSeriesLevels } from "./series-levels.ts";
import {
  PICTURE_FORMATS,
  SNAPSHOT_FORMATS,
  saveLevels,
  saveSnapshot,
  saveSpectrogram,
  TABLE_FORMATS,
} from "./snapshot-output.ts";

/** In the three file names, {} stands for the input's name. */
export interface AnalysisFiles {
  readonly output?: string;
  readonly spectrogram?: string;
  readonly levels?: string;
  readonly channel?: string;
  readonly axis: "log" | "linear";
  readonly smoothing?: number;
}

/** A stored snapshot has no readings and no spectrogram. */
type Result = Pick<Analysis, "snapshot"> & Partial<Analysis>;

const FORMATS = { output: SNAPSHOT_FORMATS, spectrogram: PICTURE_FORMATS, levels: TABLE_FORMATS };
/** If the spectrum misses more than `db` of very low sound, the pictures use frames of at least `seconds`. */
const RUMBLE = { db: 10, seconds: 2 };

const fileFor = (pattern: string, input: string) =>
  pattern.replaceAll("{}", () => parse(input.replace(/\.earglass\.json$/, ".json")).name);

/** Call this before any long work. */
export function checkAnalysisFiles(inputs: readonly string[], files: AnalysisFiles & { calibration?: string }): void {
  const seen = new Set<string>();
  for (const kind of ["output", "spectrogram", "levels"] as const) {
    const pattern = files[kind];
    for (const path of pattern === undefined ? [] : inputs.map((input) => fileFor(pattern, input))) {
      if (seen.has(path))
        throw new InputError(
          `${path} would be written twice. Put {} in its name, and give no two inputs the same name.`,
        );
      seen.add(path);
      checkOutput(path, [...inputs, files.calibration], FORMATS[kind]);
    }
  }
}

export async function saveAnalysis(request: AnalysisRequest, result: Result, files: AnalysisFiles): Promise<void> {
  const { path, options } = request;
  const { snapshot, readings } = result;
  const { output, spectrogram, levels } = files;
  const drawsBins = !options.bands && /\.(png|svg)$/i.test(output ?? "");
  const drawn = readings && (drawsBins || spectrogram) ? await resolveLowFrequencies(request, result) : result;
  const chart = { ...files, bands: options.bands, ...frequencyRange(options), linear: files.axis === "linear" };
  if (output) await saveSnapshot(fileFor(output, path), drawsBins ? drawn.snapshot : snapshot, chart);
  if (spectrogram && drawn.spectrogram)
    await saveSpectrogram(fileFor(spectrogram, path), drawn.spectrogram, drawn.snapshot, chart);
  if (!levels) return;
  if (!readings) return saveSeriesLevels(fileFor(levels, path), path, snapshot);
  const channelNames = snapshot.channels.map(({ name = "" }) => name);
  const table = levelTableOf(readings, channelNames, baseUnit(snapshot));
  await saveLevels(fileFor(levels, path), table, { title: titleOf(snapshot), subtitle: "Ten readings a second" });
}

/** Analyzes a file again with a larger FFT if the default size cannot resolve its rumble, or the range to be drawn. */
async function resolveLowFrequencies(request: AnalysisRequest, result: Result): Promise<Result> {
  const { path, options } = request;
  const { size = DEFAULT_FRAME_SETTINGS.size, to = 1e6 } = options;
  const { sampleRate, channels } = result.snapshot;
  const isTooCoarse =
    (result.powerMismatch?.cause === "slow" && result.powerMismatch.db > RUMBLE.db) || to * size < 20 * sampleRate;
  const largerSize = 2 ** Math.ceil(Math.log2(Math.min(RUMBLE.seconds * sampleRate, 2 ** 22 / channels.length)));
  if (!(isTooCoarse && size === DEFAULT_FRAME_SETTINGS.size && largerSize > size && isOrdinaryFile(path)))
    return result;
  say(`The pictures of ${path} use a size of ${largerSize}, which resolves its low frequencies.`);
  const noMeters = { bands: undefined, soundLevel: false, distortion: false, loudness: false, history: false };
  // The first pass has already given the file's warnings.
  return analyzePath({ ...request, options: { ...options, ...noMeters, size: largerSize } }, () => {});
}
