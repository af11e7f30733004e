/** The options that choose a view of a measurement, and that view as a chart or a CSV. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Range } from "../../charts/axis.ts";
import { methodOf } from "../../charts/describe-snapshot.ts";
import { formatDuration } from "../../charts/readouts.ts";
import type { Titles } from "../../charts/svg-frame.ts";
import { viewSvg } from "../../charts/view-chart.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { measurementOf } from "../../formats/snapshot/response.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { viewCsv } from "../../formats/snapshot/view-table.ts";
import { parseQuantity } from "../../formats/text/typed.ts";
import { InputError, withErrorPrefix } from "../../input-error.ts";
import { arrivalTime } from "../../measure/impulse.ts";
import { impulseOf, type MeasurementView } from "../../measure/views/measurement.ts";
import { VIEWS, type ViewName } from "../../measure/views/views.ts";
import { describeRange, isInRange, RANGES } from "../../option-ranges.ts";
import { parseBands } from "../options/analysis-options.ts";
import { oneOf, parseInRange } from "../options/arguments.ts";
import { formatOf, writeOutput } from "./output-file.ts";
import { savePicture, TABLE_FORMATS } from "./snapshot-output.ts";

export interface ViewChoice {
  readonly view?: ViewName;
  readonly smoothing?: number;
  /** In seconds after the direct sound, as is `span`. */
  readonly gate?: number;
  readonly cycles?: number;
  readonly span?: number;
}

const OF_RESPONSE: readonly ViewName[] = ["magnitude", "phase", "unwrapped-phase", "group-delay"];
const APPLIES: Record<Exclude<keyof ViewChoice, "view">, readonly ViewName[]> = {
  smoothing: [...OF_RESPONSE, "waterfall"],
  gate: OF_RESPONSE,
  cycles: OF_RESPONSE,
  span: ["impulse", "energy", "waterfall"],
};
const SHAPING = Object.keys(APPLIES) as (keyof typeof APPLIES)[];

function parseTime(text: string): number {
  const seconds = parseQuantity(text, "s");
  if (seconds !== undefined && isInRange(1000 * seconds, RANGES.gate) && /[a-z]/i.test(text)) return seconds;
  throw new InvalidArgumentError(`Give a time ${describeRange(RANGES.gate)} with its unit, such as 5ms.`);
}

export function addViewOptions(command: Command): Command {
  return command
    .addOption(oneOf(new Option("--view <name>", "what -o draws, or writes as .csv"), Object.keys(VIEWS)))
    .option("--smoothing <parts>", "of an octave, for the view", parseBands)
    .option("--gate <time>", "keeps so much after the direct sound in the view, such as 5ms", parseTime)
    .option(
      "--cycles <count>",
      "a frequency-dependent window for the view: 5 to 15 is usual",
      parseInRange(RANGES.windowCycles),
    )
    .option("--span <time>", "after the direct sound, for the impulse, energy and waterfall views", parseTime);
}

export const choosesView = (choice: ViewChoice): boolean =>
  choice.view !== undefined || SHAPING.some((name) => choice[name] !== undefined);

/** Call it before any long work. */
export function checkViewChoice(choice: ViewChoice, output: string | undefined): void {
  const { view = "magnitude" } = choice;
  if (output === undefined) throw new InputError("A view goes to a file. Add -o with a .png, .svg or .csv.");
  formatOf(output, TABLE_FORMATS);
  const unfit = SHAPING.find((name) => choice[name] !== undefined && !APPLIES[name].includes(view));
  if (unfit) throw new InputError(`--${unfit} does not apply to the ${view} view. Leave it out.`);
}

export async function saveSnapshotView(
  path: string,
  snapshot: Snapshot,
  choice: ViewChoice,
  channel = 0,
): Promise<void> {
  const { view: name = "magnitude", smoothing, gate, cycles, span } = choice;
  const measurement = measurementOf(snapshot, channel);
  const title = titleOf(snapshot);
  const direct = (gate ?? span) === undefined ? 0 : withErrorPrefix(title, () => arrivalTime(impulseOf(measurement)));
  const options = { smoothing, cycles, seconds: span, gate: gate === undefined ? undefined : { to: direct + gate } };
  const view = withErrorPrefix(title, () => VIEWS[name](measurement, options));
  const details = [
    ...(smoothing ? [`smoothed to 1/${smoothing} octave`] : []),
    ...(gate ? [`gate of ${formatDuration(gate)}`] : []),
    ...(cycles ? [`window of ${cycles} cycles`] : []),
    ...(/phase|delay/.test(name) && measurement.delay
      ? [`a delay of ${(1000 * measurement.delay).toFixed(3)} ms removed`]
      : []),
    ...(name === "distortion" ? ["dashed lines are the noise floor"] : []),
  ];
  const range = span && view.xQuantity === "time" ? { from: direct - span / 10, to: direct + span } : undefined;
  await saveView(path, view, { title, subtitle: [...methodOf(snapshot), ...details].join(", ") }, range);
}

/** `range` is for the chart. The CSV has it all. */
export async function saveView(path: string, view: MeasurementView, titles: Titles, range?: Range): Promise<void> {
  if (formatOf(path, TABLE_FORMATS) === "csv") await writeOutput(path, viewCsv(view));
  else await savePicture(path, viewSvg(view, titles, range));
}
