import { Command } from "commander";
import type { Block } from "../../dsp/block.ts";
import { delaySamples } from "../../filter/response.ts";
import { createRouting } from "../../filter/routing.ts";
import { filterStream } from "../../filter/stream.ts";
import { deviceIdOf, isDevice, virtualNameOf } from "../../formats/devices.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import type { DesignOptions } from "../input/filter-argument.ts";
import { addDesignOptions, FILTER_HELP, loadFilter, tapsAt } from "../input/filter-argument.ts";
import { durationOption, INPUT_HELP, openInput, warnOfLosses } from "../input/open-input.ts";
import type { LiveOptions } from "../live-filter/live-filter.ts";
import { examples, once, parseInRange } from "../options/arguments.ts";
import { checkOutput, formatOf, pipeWav, writeWav } from "../output/output-file.ts";
import { withProgress } from "../process/progress.ts";
import { warn } from "../process/terminal.ts";

interface Options extends DesignOptions, LiveOptions {
  readonly with: string;
  readonly keepLength?: boolean;
}

const parseList = (text: string) => text.split(/[,+]/);

export function filterCommand(): Command {
  const command = new Command("filter")
    .description("run a file, a stream or a device through a filter")
    .argument("<input>", `${INPUT_HELP}; virtual:NAME makes an output for other programs to play into`)
    .argument("<output>", "a float32 WAV file, - for a WAV stream, or device:ID")
    .requiredOption("--with <filter>", FILTER_HELP, once)
    .option("--keep-length", "take the filter's delay and tail off, to keep the input's length and timing")
    .addOption(durationOption())
    .option("--latency <time>", "to a device (default: 28ms, or 200ms from a stream)", parseLatency)
    .option("--input-channels <list>", "to a device: which to take, such as 3,4", parseList)
    .option("--output-channels <list>", "to a device: which of its channels to play on", parseList);
  return addDesignOptions(command)
    .addHelpText(
      "after",
      examples(
        "earglass filter take.wav clean.wav --with highpass:80 --keep-length",
        "earglass filter dry.wav wet.wav --with hall.wav",
        "earglass filter virtual:Headphones device:default --with correction.txt",
      ),
    )
    .action(run);
}

function parseLatency(text: string): number {
  const ms = parseInRange(RANGES.latency)(text);
  return ms / 1000;
}

async function run(inputPath: string, outputPath: string, options: Options): Promise<void> {
  const device = deviceIdOf(outputPath);
  const { keepLength, latency, inputChannels, outputChannels } = options;
  if (virtualNameOf(outputPath) !== undefined)
    throw new InputError("virtual:NAME is an input. Name a device:ID to play on.");
  if (device === undefined && (latency ?? inputChannels ?? outputChannels) !== undefined)
    throw new InputError("--latency and the channels apply only where the output is a device. Leave them out.");
  if (device !== undefined && keepLength)
    throw new InputError("--keep-length does not apply to a device. Leave it out.");
  if (outputPath === "-" && process.stdout.isTTY)
    throw new InputError("Standard output is a terminal. Pipe it on, or name a file.");
  if (device === undefined && outputPath !== "-") {
    checkOutput(outputPath, [inputPath, options.with]);
    formatOf(outputPath, ["wav"]);
  }
  const write = (sampleRate: number, channelCount: number, blocks: AsyncIterable<Block>) =>
    outputPath === "-"
      ? pipeWav(sampleRate, channelCount, blocks)
      : writeWav(outputPath, sampleRate, channelCount, blocks);

  const isLive =
    device !== undefined || (!keepLength && (isDevice(inputPath) || (inputPath === "-" && outputPath === "-")));
  if (isLive) {
    const [live, { WatchedFilter }] = await Promise.all([
      import("../live-filter/live-filter.ts"),
      import("../live-filter/watched-filter.ts"),
    ]);
    const filter = await WatchedFilter.load(options.with, options);
    if (device !== undefined) return live.filterToDevice(inputPath, device, filter, options);
    const input = await openInput(inputPath, warn, options.duration);
    const { outputs, blocks } = live.filterAsItComes(input, filter, outputPath === "-");
    await write(input.sampleRate, outputs, blocks);
    return warnOfLosses(input);
  }

  const filter = await loadFilter(options.with, options);
  const input = await openInput(inputPath, warn, options.duration);
  const { channels } = tapsAt(filter, input.sampleRate);
  const routing = createRouting(channels, input.channelNames.length);
  const skip = keepLength ? Math.floor(delaySamples(channels)) : undefined;
  await write(input.sampleRate, routing.outputs, filterStream(withProgress(input), routing, skip));
  warnOfLosses(input);
}
