/** Defines the options that choose a view of a measurement, and writes that view as a chart or as CSV. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { VIEW_NAMES, type ViewName, view } from "../../api/view.ts";
import { methodOf } from "../../charts/describe-snapshot.ts";
import { formatDuration } from "../../charts/readouts.ts";
import type { Titles } from "../../charts/svg-frame.ts";
import { viewSvg } from "../../charts/view-chart.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import { viewCsv } from "../../formats/snapshot/view-table.ts";
import { parseQuantity } from "../../formats/text/typed.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { MeasurementView } from "../../measure/views/view.ts";
import { describeRange, isInRange, RANGES } from "../../option-ranges.ts";
import { parseBands } from "../options/analysis-options.ts";
import { oneOf, parseInRange } from "../options/arguments.ts";
import { formatOf, writeOutput } from "./output-file.ts";
import { savePicture, TABLE_FORMATS } from "./snapshot-output.ts";

export interface ViewChoice {
  readonly view?: ViewName;
  readonly smoothing?: number;
  /** The gate and the span are in seconds after the direct sound. */
  readonly gate?: number;
  readonly cycles?: number;
  readonly span?: number;
}

const RESPONSE_VIEWS: readonly ViewName[] = ["magnitude", "phase", "unwrapped-phase", "group-delay"];
const VIEWS_BY_OPTION: Record<Exclude<keyof ViewChoice, "view">, readonly ViewName[]> = {
  smoothing: [...RESPONSE_VIEWS, "waterfall"],
  gate: RESPONSE_VIEWS,
  cycles: RESPONSE_VIEWS,
  span: ["impulse", "energy", "waterfall"],
};
const VIEW_OPTIONS = Object.keys(VIEWS_BY_OPTION) as (keyof typeof VIEWS_BY_OPTION)[];

function parseTime(text: string): number {
  const seconds = parseQuantity(text, "s");
  if (seconds !== undefined && isInRange(1000 * seconds, RANGES.gate) && /[a-z]/i.test(text)) return seconds;
  throw new InvalidArgumentError(`Give a time ${describeRange(RANGES.gate)} with its unit, such as 5ms.`);
}

export function addViewOptions(command: Command): Command {
  return command
    .addOption(oneOf(new Option("--view <name>", "the view that -o draws or writes as .csv"), VIEW_NAMES))
    .option("--smoothing <parts>", "smooth the view over 1/parts of an octave", parseBands)
    .option("--gate <time>", "ignore what arrives later than this after the direct sound, such as 5ms", parseTime)
    .option(
      "--cycles <count>",
      "apply a frequency-dependent window of this many cycles (5 to 15 is usual)",
      parseInRange(RANGES.windowCycles),
    )
    .option(
      "--span <time>",
      "the time after the direct sound that the impulse, energy and waterfall views show",
      parseTime,
    );
}

export const choosesView = (choice: ViewChoice): boolean =>
  choice.view !== undefined || VIEW_OPTIONS.some((name) => choice[name] !== undefined);

/** Throws an InputError if the options do not fit the view or the file. Call this before the slow work starts. */
export function checkViewChoice(choice: ViewChoice, output: string | undefined): void {
  const { view = "magnitude" } = choice;
  if (output === undefined) throw new InputError("A view goes to a file. Add -o with a .png, .svg or .csv.");
  formatOf(output, TABLE_FORMATS);
  const misplaced = VIEW_OPTIONS.find((name) => choice[name] !== undefined && !VIEWS_BY_OPTION[name].includes(view));
  if (misplaced) throw new InputError(`--${misplaced} does not apply to the ${view} view. Leave it out.`);
}

export async function saveMeasurementView(path: string, measurement: Measurement, choice: ViewChoice): Promise<void> {
  const { view: name = "magnitude", smoothing, gate, cycles, span } = choice;
  const snapshot = measurementToSnapshot(measurement);
  const title = titleOf(snapshot);
  const { delaySeconds } = measurement;
  const details = [
    ...methodOf(snapshot),
    smoothing && `smoothed to 1/${smoothing} octave`,
    gate && `gate of ${formatDuration(gate)}`,
    cycles && `window of ${cycles} cycles`,
    /phase|delay/.test(name) && delaySeconds && `a delay of ${(1000 * delaySeconds).toFixed(3)} ms removed`,
    name === "distortion" && "dashed lines are the noise floor",
  ];
  const options = { smoothing, cycles, gateSeconds: gate, spanSeconds: span };
  const traces = withErrorPrefix(title, () => view(measurement, name, options));
  await saveView(path, traces, { title, subtitle: details.filter(Boolean).join(", ") });
}

/** A chart shows only the view's `xRange`, but a CSV file holds every point. */
export async function saveView(path: string, view: MeasurementView, titles: Titles): Promise<void> {
  if (formatOf(path, TABLE_FORMATS) === "csv") await writeOutput(path, viewCsv(view));
  else await savePicture(path, viewSvg(view, titles));
}
