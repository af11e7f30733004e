import { Argument, Command } from "commander";
import type { Block } from "../../dsp/block.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import {
  DEFAULT_FREQUENCIES,
  FADE_SECONDS,
  PARAMETER,
  PARAMETER_COUNT,
  SIGNALS,
  SignalGenerator,
  type SignalType,
  setParameters,
} from "../../signals/generator.ts";
import { pinkNoiseLoop } from "../../signals/loops.ts";
import { examples, oneOf, parseDuration, parseFrequency, parseInRange, parseRate } from "../options/arguments.ts";
import { checkOutput, formatOf, writeWav } from "../output/output-file.ts";

interface Options {
  readonly output: string;
  readonly rate: number;
  readonly duration: number;
  readonly level: number;
  readonly frequency?: number;
  readonly second?: number;
  readonly channels: number;
}

const BLOCK_FRAMES = 1 << 16;

export function generateCommand(): Command {
  return new Command("generate")
    .description("write a test signal")
    .addArgument(oneOf(new Argument("<signal>"), SIGNALS))
    .requiredOption("-o, --output <file>", "a float32 WAV file")
    .option("--rate <hz>", "the sample rate", parseRate, 48000)
    .option("--duration <time>", "such as 500ms, 10s or 5m", parseDuration, 10)
    .option("--level <dbfs>", "RMS, or the height of an impulse", parseInRange(RANGES.fileLevel), -20)
    .option("--frequency <hz>", "the tone (1000), the first of two (19000), or the sweep's start (20)", parseFrequency)
    .option("--second <hz>", "the second tone, or the sweep's end (20000)", parseFrequency)
    .option("--channels <count>", "each gets the same signal", parseInRange(RANGES.channelCount), 1)
    .addHelpText(
      "after",
      examples(
        "earglass generate sine --frequency 997 -o tone.wav",
        "earglass generate pink --duration 30s -o pink.wav",
      ),
    )
    .action((signal: SignalType, options: Options) => {
      checkOutput(options.output, []);
      formatOf(options.output, ["wav"]);
      const knobs = knobsOf(signal, options);
      return writeWav(options.output, options.rate, Math.floor(options.channels), render(signal, knobs, options));
    });
}

function knobsOf(signal: SignalType, { rate, duration, level, frequency, second }: Options): Float64Array {
  // The defaults come down with a rate that has no room for them.
  const [usualFirst, usualSecond] = DEFAULT_FREQUENCIES[signal];
  const shrink = Math.min(1, (0.46 * rate) / usualSecond);
  const [firstHz, secondHz] = [
    frequency ?? (signal === "sweep" ? usualFirst : shrink * usualFirst),
    second ?? shrink * usualSecond,
  ];
  const beyond = [firstHz, secondHz].find((hz) => !(hz > 0 && hz < rate / 2));
  if (beyond !== undefined)
    throw new InputError(
      `${beyond} Hz is not possible at this rate. Use a frequency above 0 and below ${rate / 2} Hz.`,
    );
  const knobs = new Float64Array(PARAMETER_COUNT);
  setParameters(knobs, { signal, levelDb: level, firstHz, secondHz, seconds: duration }, true);
  return knobs;
}

function* render(signal: SignalType, knobs: Float64Array, { rate, duration, channels }: Options): Iterable<Block> {
  const generator = new SignalGenerator(rate, knobs, signal === "pink" ? pinkNoiseLoop(rate, 0) : new Float32Array());
  const frames = Math.round(duration * rate);
  const fadeFrom = Math.max(Math.ceil(frames / 2), frames - Math.ceil(FADE_SECONDS * rate));
  const room = new Float32Array(BLOCK_FRAMES);
  for (let start = 0; start < frames; ) {
    if (start === fadeFrom) knobs[PARAMETER.on] = 0;
    const samples = room.subarray(0, Math.min(BLOCK_FRAMES, (start < fadeFrom ? fadeFrom : frames) - start));
    generator.render(samples);
    start += samples.length;
    yield Array(Math.floor(channels)).fill(samples);
  }
}
