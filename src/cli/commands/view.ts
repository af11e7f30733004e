import type { Command } from "commander";
import { readForView } from "../input/measurement-input.ts";
import { defineCommand, parseRate } from "../options/arguments.ts";
import { checkOutput } from "../output/output-file.ts";
import { addViewOptions, checkViewChoice, saveMeasurementView, type ViewChoice } from "../output/view-output.ts";

interface Options extends ViewChoice {
  readonly output: string;
  readonly channel: string;
  readonly rate?: number;
}

export function viewCommand(): Command {
  const command = defineCommand(
    "view",
    "draw a view of a saved measurement, or write its numbers as a table",
    "earglass view left.earglass.json --gate 5ms --smoothing 12 -o speaker.png",
    "earglass view left.earglass.json --view waterfall -o waterfall.png",
  )
    .argument("<measurement>", "a snapshot from transfer or measure, a response curve, or an impulse response")
    .requiredOption("-o, --output <file>", "write a chart as .png or .svg, or the numbers as .csv")
    .option("--channel <channel>", "the channel to show, by its number or its name", "1")
    .option("--rate <hz>", "the sample rate, if the input is a list of taps", parseRate);
  return addViewOptions(command).action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const { output } = options;
  checkViewChoice(options, output);
  checkOutput(output, [path]);
  await saveMeasurementView(output, await readForView(path, options), options);
}
