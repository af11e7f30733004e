import { Argument, type Command } from "commander";
import { type GenerateOptions, generate } from "../../api/generate.ts";
import { RANGES } from "../../option-ranges.ts";
import { SIGNALS, type SignalType } from "../../signals/generator.ts";
import { defineCommand, oneOf, parseDuration, parseFrequency, parseInRange, parseRate } from "../options/arguments.ts";
import { checkOutput, writeWav } from "../output/output-file.ts";

export function generateCommand(): Command {
  return defineCommand(
    "generate",
    "write a test signal",
    "earglass generate sine --frequency 997 -o tone.wav",
    "earglass generate pink --duration 30s -o pink.wav",
  )
    .addArgument(oneOf(new Argument("<signal>", "the kind of signal"), SIGNALS))
    .requiredOption("-o, --output <file>", "a float32 WAV file")
    .option("--rate <hz>", "the sample rate", parseRate, 48000)
    .option("--duration <time>", "the length, such as 500ms, 10s or 5m", parseDuration, 10)
    .option(
      "--level <dbfs>",
      "the RMS level (a full-scale sine is 0), or an impulse's peak",
      parseInRange(RANGES.fileLevel),
      -20,
    )
    .option(
      "--frequency <hz>",
      "the sine (1000), the first of two tones (19000) or the sweep's start (20)",
      parseFrequency,
    )
    .option("--second <hz>", "the frequency of the second tone, or of the sweep's end (20000)", parseFrequency)
    .option("--channels <count>", "the number of identical channels", parseInRange(RANGES.channelCount), 1)
    .action((signal: SignalType, flags: GenerateOptions & { output: string }) => {
      checkOutput(flags.output, [], ["wav"]);
      const channels = Math.floor(flags.channels);
      return writeWav(
        flags.output,
        { sampleRate: flags.rate, channelCount: channels },
        generate(signal, { ...flags, channels }),
      );
    });
}
