import type { Command } from "commander";
import { designFilter } from "../../api/design-filter.ts";
import { addDesignOptions, FILTER_HELP, type FilterFlags, loadFilter } from "../input/filter-argument.ts";
import { defineCommand, parseRate } from "../options/arguments.ts";
import { checkOutput } from "../output/output-file.ts";
import { saveTaps } from "../output/taps-output.ts";
import { say } from "../process/terminal.ts";

export function designCommand(): Command {
  const command = defineCommand(
    "design",
    "design a filter and write its taps",
    "earglass design lowpass:1000 --rate 48000 -o lowpass.wav",
    "earglass design ParametricEQ.txt --rate 44100 --phase linear -o taps.txt",
  )
    .argument("<filter>", FILTER_HELP)
    .requiredOption("--rate <hz>", "the sample rate", parseRate)
    .requiredOption("-o, --output <file>", "a float32 .wav file, or a .txt file with one tap per line");
  return addDesignOptions(command).action(run);
}

async function run(argument: string, flags: FilterFlags & { rate: number; output: string }): Promise<void> {
  checkOutput(flags.output, [argument]);
  const filter = (await loadFilter(argument, flags))();
  await saveTaps(flags.output, designFilter(filter, { sampleRate: flags.rate }, say));
}
