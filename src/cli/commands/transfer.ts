import type { Command } from "commander";
import { resolveFrameSettings } from "../../analysis/spectrum/options.ts";
import { transfer } from "../../api/transfer.ts";
import { openAudioInput } from "../../devices/audio-input.ts";
import { collectChannels } from "../../formats/audio/audio-file.ts";
import { loadCalibration } from "../options/analysis-options.ts";
import { channelOf, defineCommand, parseCount } from "../options/arguments.ts";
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
}

/** Both recordings are held in memory. Longer ones would not improve the result. */
const MAX_FRAMES = 2 ** 23;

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
    .option("--calibration <file>", "the microphone's response, which is subtracted");
  return addTransferOutput(command).action(run);
}

async function run(referencePath: string, measuredPath: string, options: Options): Promise<void> {
  const { size, marksChannel } = options;
  if (size !== undefined) resolveFrameSettings({ size });
  checkTransferOutput(options, [referencePath, measuredPath, options.calibration]);
  const calibration = await loadCalibration(options.calibration);
  const { marks, ...reference } = await readChannel(referencePath, options.referenceChannel, marksChannel);
  const measured = await readChannel(measuredPath, options.measuredChannel);
  const measurement = transfer(reference, measured, { size, marks, calibration });
  await reportMeasurement({ ...measurement, source: `${reference.name} → ${measured.name}` }, options);
}

async function readChannel(path: string, channel: string, marksChannel?: string) {
  const { name, sampleRate, channelNames, blocks } = await openAudioInput(path, warn);
  const indices = [channel, marksChannel].flatMap((each) =>
    each === undefined ? [] : channelOf(each, channelNames, name),
  );
  const [samples, marks] = await collectChannels(blocks, indices, MAX_FRAMES);
  if (samples.length > MAX_FRAMES) warn(`Only the first ${Math.floor(MAX_FRAMES / sampleRate)} s of ${name} are used.`);
  return { name, sampleRate, samples: samples.subarray(0, MAX_FRAMES), marks };
}
