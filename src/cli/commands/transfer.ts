import { type Command, InvalidArgumentError, Option } from "commander";
import { resolveFrameSettings } from "../../analysis/spectrum/options.ts";
import { transfer, transferEachSweep } from "../../api/transfer.ts";
import { openAudioInput } from "../../devices/audio-input.ts";
import { collectChannels } from "../../formats/audio/audio-file.ts";
import { loadCalibration } from "../options/analysis-options.ts";
import { channelOf, defineCommand, parseCount } from "../options/arguments.ts";
import { checkOutput } from "../output/output-file.ts";
import {
  addTransferOutput,
  checkTransferOutput,
  reportMeasurement,
  type TransferOutput,
} from "../output/transfer-output.ts";
import { warn } from "../process/terminal.ts";

interface Options extends TransferOutput {
  readonly size?: number;
  readonly referenceChannel: string;
  readonly measuredChannel: string;
  readonly marksChannel?: string;
  readonly calibration?: string;
  readonly sweep?: number;
  readonly eachSweep?: boolean;
}

/** Both recordings are held in memory, and longer ones would not improve the result. A high rate gets twice the samples. */
const maxFramesAt = (sampleRate: number) => (sampleRate > 96000 ? 2 ** 24 : 2 ** 23);

/** More channels than this share the memory of this many. */
const MAX_FULL_CHANNELS = 8;

function parseSweepNumber(text: string): number {
  const number = parseCount(text);
  if (number >= 1) return number;
  throw new InvalidArgumentError("Sweeps are counted from 1.");
}

export function transferCommand(): Command {
  const command = defineCommand(
    "transfer",
    "measure the transfer function from a reference signal to a recording of it",
    "earglass transfer sweep.wav room.wav -o room.earglass.json",
    "earglass transfer sweep.wav room.wav --view distortion -o distortion.png",
    "earglass transfer both.wav both.wav --measured-channel 2 -o impulse.wav",
  )
    .argument("<reference>", "the signal that was played: an exponential sweep, noise or music")
    .argument("<measured>", "the recording of the system's output")
    .option("--size <samples>", "the FFT size (default: about 0.7 s, or more in a reverberant room)", parseCount)
    .option("--reference-channel <channel>", "the channel of the reference file, by its number or its name", "1")
    .option("--measured-channel <channel>", "the channel of the measured file", "1")
    .option(
      "--marks-channel <channel>",
      "the channel of the reference file that holds the timing marks (default: the sweep's channel)",
    )
    .option("--sweep <number>", "the sweep to measure, if the recording holds several", parseSweepNumber)
    .addOption(
      new Option("--each-sweep", "measure every sweep in the recording, and number the output files").conflicts([
        "sweep",
        "referenceChannel",
      ]),
    )
    .option("--calibration <file>", "the microphone's response, which is subtracted");
  return addTransferOutput(command).action(run);
}

async function run(referencePath: string, measuredPath: string, options: Options): Promise<void> {
  const { size, marksChannel } = options;
  if (size !== undefined) resolveFrameSettings({ size });
  checkTransferOutput(options, [referencePath, measuredPath, options.calibration]);
  const calibration = await loadCalibration(options.calibration);
  const referenceChannel = options.eachSweep ? undefined : options.referenceChannel;
  const { recordings: references, marks } = await readChannels(referencePath, referenceChannel, marksChannel);
  const [measured] = (await readChannels(measuredPath, options.measuredChannel)).recordings;
  const source = `${references[0].name} → ${measured.name}`;
  const settings = { size, marks, calibration, sweepIndex: options.sweep && options.sweep - 1 };
  if (!options.eachSweep) return reportMeasurement({ ...transfer(references[0], measured, settings), source }, options);

  const results = transferEachSweep(references, measured, settings).map((measurement, index) => {
    const number = (measurement.speaker ?? index) + 1;
    const label = `${measurement.speaker === undefined ? "Sweep" : "Channel"} ${number}`;
    const output = options.output?.replace(/(\.earglass)?\.\w+$/i, `-${number}$&`);
    if (output !== undefined) checkOutput(output, [referencePath, measuredPath, options.calibration]);
    return { measurement: { ...measurement, source: `${source}, ${label.toLowerCase()}` }, label, output };
  });
  for (const { measurement, label, output } of results) {
    if (!options.json) process.stdout.write(`${label}${output === undefined ? "" : `, in ${output}`}\n`);
    await reportMeasurement(measurement, { ...options, output });
  }
}

/** Reads one channel of a file, or all of them if `channel` is undefined. */
async function readChannels(path: string, channel?: string, marksChannel?: string) {
  const { name, sampleRate, channelNames, blocks } = await openAudioInput(path, warn);
  const indicesOf = (text?: string) => (text === undefined ? [] : [channelOf(text, channelNames, name)]);
  const wanted = channel === undefined ? [...channelNames.keys()] : indicesOf(channel);
  const maxFrames = Math.floor(maxFramesAt(sampleRate) * Math.min(1, MAX_FULL_CHANNELS / wanted.length));
  const channels = await collectChannels(blocks, [...wanted, ...indicesOf(marksChannel)], maxFrames);
  if (channels[0].length > maxFrames)
    warn(`Only the first ${Math.floor(maxFrames / sampleRate)} s of ${name} are used.`);
  const recordings = wanted.map((_, index) => ({ name, sampleRate, samples: channels[index].subarray(0, maxFrames) }));
  return { recordings, marks: channels.at(wanted.length) };
}
