import { Command } from "commander";
import { resolveFrameSettings } from "../../analysis/spectrum/options.ts";
import { openAudioInput } from "../../devices/audio-input.ts";
import { collectChannels } from "../../formats/audio/audio-file.ts";
import { InputError } from "../../input-error.ts";
import { calibrated, measureTransfer, type Reference } from "../../measure/dual-fft/transfer.ts";
import { loadCalibration } from "../options/analysis-options.ts";
import { channelOf, examples, parseCount } from "../options/arguments.ts";
import {
  addTransferOutput,
  checkTransferOutput,
  reportTransfer,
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

/** Both recordings are held in memory, and more than this would add nothing. */
const MAX_FRAMES = 2 ** 23;

export function transferCommand(): Command {
  const command = new Command("transfer")
    .description("measure the response from one recording to another")
    .argument("<reference>", "what went in: an exponential sweep, noise or music")
    .argument("<measured>", "what came out")
    .option("--size <samples>", "FFT size (default: about 0.7 s, or more for a room that rings)", parseCount)
    .option("--reference-channel <channel>", "of the reference, by its number or its name", "1")
    .option("--measured-channel <channel>", "of the measured file", "1")
    .option("--marks-channel <channel>", "of the reference, with a sweep's timing marks (default: the sweep's own)")
    .option("--calibration <file>", "the microphone's response, which is subtracted");
  return addTransferOutput(command)
    .addHelpText(
      "after",
      examples(
        "earglass transfer sweep.wav room.wav -o room.earglass.json",
        "earglass transfer sweep.wav room.wav --view distortion -o distortion.png",
        "earglass transfer both.wav both.wav --measured-channel 2 -o impulse.wav",
      ),
    )
    .action(run);
}

async function run(referencePath: string, measuredPath: string, options: Options): Promise<void> {
  const { size, marksChannel } = options;
  if (size !== undefined) resolveFrameSettings({ size });
  checkTransferOutput(options, [referencePath, measuredPath, options.calibration]);
  const calibration = await loadCalibration(options.calibration);
  const reference = await readChannel(referencePath, options.referenceChannel, marksChannel);
  const measured = await readChannel(measuredPath, options.measuredChannel);
  if (reference.sampleRate !== measured.sampleRate) {
    throw new InputError(
      `${reference.name} is at ${reference.sampleRate} Hz and ${measured.name} at ${measured.sampleRate} Hz. Convert one to the other's rate.`,
    );
  }
  const transfer = calibrated(measureTransfer(reference, measured, reference.sampleRate, size), calibration);
  const source = `${reference.name} → ${measured.name}`;
  await reportTransfer(transfer, { source, corrections: calibration && { calibration } }, options);
}

async function readChannel(
  path: string,
  channel: string,
  marksChannel?: string,
): Promise<Reference & { sampleRate: number }> {
  const { name, sampleRate, channelNames, blocks } = await openAudioInput(path, warn);
  const places = [channel, marksChannel].flatMap((each) =>
    each === undefined ? [] : channelOf(each, channelNames, name),
  );
  const [samples, marks] = await collectChannels(blocks, places, MAX_FRAMES);
  if (samples.length > MAX_FRAMES) warn(`Only the first ${Math.floor(MAX_FRAMES / sampleRate)} s of ${name} are used.`);
  return { name, sampleRate, samples: samples.subarray(0, MAX_FRAMES), marks };
}
