import type { Command } from "commander";
import { warnOfLosses } from "../../api/audio-input.ts";
import { type FilterOptions, filterAudio } from "../../api/filter.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import type { WavFormat } from "../../formats/audio/wav-writer.ts";
import { deviceIdOf, isDevice, virtualNameOf } from "../../formats/devices.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import { addDesignOptions, FILTER_HELP, type FilterFlags, loadFilter } from "../input/filter-argument.ts";
import { durationOption, INPUT_HELP, openInput } from "../input/open-input.ts";
import type { LiveOptions } from "../live-filter/live-filter.ts";
import { defineCommand, once, parseInRange } from "../options/arguments.ts";
import { checkOutput, pipeWav, writeWav } from "../output/output-file.ts";
import { withProgress } from "../process/progress.ts";
import { say, warn } from "../process/terminal.ts";

type Flags = FilterFlags & FilterOptions & LiveOptions & { readonly with: string };

const parseList = (text: string) => text.split(/[,+]/);
/** Reads milliseconds and returns seconds. */
const parseLatency = (text: string) => parseInRange(RANGES.latency)(text) / 1000;

export function filterCommand(): Command {
  const command = defineCommand(
    "filter",
    "run a file, a stream or a device through a filter",
    "earglass filter take.wav clean.wav --with highpass:80 --keep-length",
    "earglass filter dry.wav wet.wav --with hall.wav",
    "earglass filter virtual:Headphones device:default --with correction.txt",
  )
    .argument("<input>", `${INPUT_HELP}; virtual:NAME makes an output for other programs to play into`)
    .argument("<output>", "a float32 WAV file, - for a WAV stream, or device:ID")
    .requiredOption("--with <filter>", FILTER_HELP, once)
    .option("--keep-length", "remove the filter's delay and tail, to keep the input's length and timing")
    .addOption(durationOption())
    .option(
      "--latency <time>",
      "the latency when playing on a device (default: 28ms, or 200ms from a stream)",
      parseLatency,
    )
    .option("--input-channels <list>", "the input channels to play on a device, such as 3,4", parseList)
    .option("--output-channels <list>", "the device's channels to play on", parseList);
  return addDesignOptions(command).action(run);
}

async function run(inputPath: string, outputPath: string, flags: Flags): Promise<void> {
  checkDestination(inputPath, outputPath, flags);
  const device = deviceIdOf(outputPath);
  const toPipe = outputPath === "-";
  const isLive = device !== undefined || (!flags.keepLength && (isDevice(inputPath) || (inputPath === "-" && toPipe)));
  const write = toPipe ? pipeWav : writeWav.bind(undefined, outputPath);
  if (isLive) {
    const live = await import("../live-filter/live-filter.ts");
    const filter = await (await import("../live-filter/watched-filter.ts")).WatchedFilter.load(flags.with, flags);
    if (device !== undefined) return live.filterToDevice(inputPath, device, filter, flags);
    const input = await openInput(inputPath, warn, flags.duration);
    const { outputs, blocks } = live.filterAsItComes(input, filter, toPipe);
    await write(outputFormat(input, outputs), blocks);
    return warnOfLosses(input, warn);
  }
  const filterFor = await loadFilter(flags.with, flags);
  const input = await openInput(inputPath, warn, flags.duration);
  const { outputs, blocks } = filterAudio(withProgress(input), filterFor(input.channelNames), flags, say);
  await write(outputFormat(input, outputs), blocks);
  warnOfLosses(input, warn);
}

/** The output keeps the input's loudspeaker layout, unless the filter changes the number of channels. */
function outputFormat({ sampleRate, channelNames, channelMask }: AudioFormat, channelCount: number): WavFormat {
  return { sampleRate, channelCount, channelMask: channelCount === channelNames.length ? channelMask : undefined };
}

function checkDestination(inputPath: string, outputPath: string, flags: Flags): void {
  if (virtualNameOf(outputPath) !== undefined)
    throw new InputError("virtual:NAME is an input. Name a device:ID to play on.");
  if (deviceIdOf(outputPath) !== undefined) {
    if (flags.keepLength) throw new InputError("--keep-length does not apply to a device. Leave it out.");
    return;
  }
  if ((flags.latency ?? flags.inputChannels ?? flags.outputChannels) !== undefined)
    throw new InputError("--latency and the channel lists apply only if the output is a device. Leave them out.");
  if (outputPath !== "-") checkOutput(outputPath, [inputPath, flags.with], ["wav"]);
  else if (process.stdout.isTTY)
    throw new InputError("Standard output is a terminal. Pipe it into a program, or name a file.");
}
