import { Command } from "commander";
import { addDesignOptions, type DesignOptions, FILTER_HELP, loadFilter, tapsAt } from "../input/filter-argument.ts";
import { examples, parseRate } from "../options/arguments.ts";
import { checkOutput } from "../output/output-file.ts";
import { saveTaps } from "../output/taps-output.ts";

export function designCommand(): Command {
  const command = new Command("design")
    .description("write a filter's taps")
    .argument("<filter>", FILTER_HELP)
    .requiredOption("--rate <hz>", "the sample rate", parseRate)
    .requiredOption("-o, --output <file>", "float32 .wav, or .txt with one tap a line");
  return addDesignOptions(command)
    .addHelpText(
      "after",
      examples(
        "earglass design lowpass:1000 --rate 48000 -o lowpass.wav",
        "earglass design ParametricEQ.txt --rate 44100 --phase linear -o taps.txt",
      ),
    )
    .action(async (argument: string, options: DesignOptions & { rate: number; output: string }) => {
      checkOutput(options.output, [argument]);
      await saveTaps(options.output, tapsAt(await loadFilter(argument, options), options.rate));
    });
}
