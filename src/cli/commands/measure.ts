import { type Command, InvalidArgumentError } from "commander";
import { measure, playbackOf, prepareSweep } from "../../api/measure.ts";
import { formatNumber } from "../../charts/readouts.ts";
import { findDevice } from "../../devices/device-list.ts";
import { withBackend } from "../../devices/open-backend.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { deviceIdOf } from "../../formats/devices.ts";
import { DEFAULT_SWEEP } from "../../measure/sweep/signal.ts";
import { RANGES } from "../../option-ranges.ts";
import { stopSignal } from "../input/open-input.ts";
import { loadCalibration } from "../options/analysis-options.ts";
import { channelOf, defineCommand, parseDuration, parseFrequency, parseInRange } from "../options/arguments.ts";
import type { TransferOutput } from "../output/transfer-output.ts";
import { addTransferOutput, checkTransferOutput, reportMeasurement } from "../output/transfer-output.ts";
import { say, warn } from "../process/terminal.ts";

interface Options extends Omit<TransferOutput, "output"> {
  readonly input: string;
  readonly output: string;
  readonly o?: string;
  readonly inputChannel: string;
  readonly outputChannel: string;
  readonly marksChannel: string;
  readonly level: number;
  readonly duration: number;
  readonly decay: number;
  readonly from?: number;
  readonly to?: number;
  readonly calibration?: string;
}

function parseDevice(text: string): string {
  if (deviceIdOf(text)) return text;
  throw new InvalidArgumentError("Give device:ID, as earglass devices lists them.");
}

export function measureCommand(): Command {
  const command = defineCommand(
    "measure",
    "play a sweep on one speaker, record it, and print the response",
    "earglass measure --output-channel 1 -o left.earglass.json",
    "earglass measure --input device:umik --output device:dac --output-channel 2 --level -20 -o right.earglass.json",
  )
    .option("--input <device>", "the input device with the microphone", parseDevice, "device:default")
    .option("--output <device>", "the output device with the speakers", parseDevice, "device:default")
    .option("--input-channel <channel>", "the input channel of the microphone", "1")
    .option("--output-channel <channel>", "the output channel of the speaker to measure", "1")
    .option(
      "--marks-channel <channel>",
      "the output channel for the timing marks; use the same one for every speaker",
      "1",
    )
    .option("--level <dbfs>", "the level of the sweep", parseInRange(RANGES.playbackLevel), -30)
    .option("--duration <time>", "the length of the sweep", parseDuration, DEFAULT_SWEEP.seconds)
    .option(
      "--decay <time>",
      "the silence after the sweep, in which the room decays",
      parseDuration,
      DEFAULT_SWEEP.decaySeconds,
    )
    .option("--from <hz>", "the start frequency (default: 20)", parseFrequency)
    .option("--to <hz>", "the end frequency (default: 20000)", parseFrequency)
    .option("--calibration <file>", "the microphone's response, which is subtracted");
  return addTransferOutput(command, "-o").action(run);
}

async function run(options: Options): Promise<void> {
  const results = { ...options, output: options.o };
  checkTransferOutput(results, [options.calibration]);
  const calibration = await loadCalibration(options.calibration);
  const { withOutputClaimed } = await import("../../devices/play.ts");
  const { playAndRecord } = await import("../../devices/play-and-record.ts");
  const [microphone, speakers] = await withBackend((backend) =>
    Promise.all(
      (["input", "output"] as const).map((side) => findDevice(backend, side, deviceIdOf(options[side]) ?? "")),
    ),
  );
  const inputChannel = channelOf(options.inputChannel, microphone.channelNames, microphone.label);
  const [speaker, marksChannel] = [options.outputChannel, options.marksChannel].map((text) =>
    channelOf(text, defaultChannelNames(speakers.channels), speakers.label),
  );
  const { level: levelDb, duration: seconds, decay: decaySeconds, from: fromHz, to: toHz } = options;
  const { sampleRate } = microphone;
  const routing = { channelCount: Math.max(speaker, marksChannel) + 1, speaker, marksChannel };
  const sweep = prepareSweep({ sampleRate, levelDb, seconds, decaySeconds, fromHz, toHz, calibration, ...routing });
  const samples = await withOutputClaimed(speakers.id, () => {
    say(
      `Sweeping channel ${speaker + 1} of ${speakers.label} at ${formatNumber(levelDb, 0)} dBFS. Keep the room quiet.`,
    );
    const input = { id: microphone.id, channel: inputChannel };
    return playAndRecord(playbackOf(sweep), speakers.id, input, warn, stopSignal());
  });
  const measurement = measure(sweep, { name: microphone.label, sampleRate, samples });
  await reportMeasurement({ ...measurement, source: `${speakers.label} → ${microphone.label}` }, results);
}
