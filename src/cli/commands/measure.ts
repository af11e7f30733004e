import { Command, InvalidArgumentError } from "commander";
import { formatNumber } from "../../charts/readouts.ts";
import { channelNamesOf, findDevice, withServer } from "../../devices/pulse/server.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { deviceIdOf } from "../../formats/devices.ts";
import { DEFAULT_SWEEP, sweepOutputs, sweepSignal } from "../../measure/sweep/signal.ts";
import { measureTake } from "../../measure/sweep/take.ts";
import { RANGES } from "../../option-ranges.ts";
import { stopSignal } from "../input/open-input.ts";
import { loadCalibration } from "../options/analysis-options.ts";
import { channelOf, examples, parseDuration, parseFrequency, parseInRange } from "../options/arguments.ts";
import type { TransferOutput } from "../output/transfer-output.ts";
import { addTransferOutput, checkTransferOutput, reportTransfer } from "../output/transfer-output.ts";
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
  const command = new Command("measure")
    .description("play a sweep on one speaker, record it, and give the response")
    .option("--input <device>", "the microphone", parseDevice, "device:default")
    .option("--output <device>", "the speakers", parseDevice, "device:default")
    .option("--input-channel <channel>", "the microphone's", "1")
    .option("--output-channel <channel>", "the speaker that is measured", "1")
    .option("--marks-channel <channel>", "the speaker that plays the timing marks in every measurement", "1")
    .option("--level <dbfs>", "of the sweep", parseInRange(RANGES.playbackLevel), -30)
    .option("--duration <time>", "of the sweep", parseDuration, DEFAULT_SWEEP.seconds)
    .option("--decay <time>", "the silence after it, for the room's decay", parseDuration, DEFAULT_SWEEP.decaySeconds)
    .option("--from <hz>", "where it starts (default: 20)", parseFrequency)
    .option("--to <hz>", "where it ends (default: 20000)", parseFrequency)
    .option("--calibration <file>", "the microphone's response, which is subtracted");
  return addTransferOutput(command, "-o")
    .addHelpText(
      "after",
      examples(
        "earglass measure --output-channel 1 -o left.earglass.json",
        "earglass measure --input device:umik --output device:dac --output-channel 2 --level -20 -o right.earglass.json",
      ),
    )
    .action(run);
}

async function run(options: Options): Promise<void> {
  const results = { ...options, output: options.o };
  checkTransferOutput(results, [options.calibration]);
  const calibration = await loadCalibration(options.calibration);
  const { playAndRecord } = await import("../../devices/play-and-record.ts");
  const [microphone, speakers] = await withServer((server) =>
    Promise.all(
      (["input", "output"] as const).map((side) => findDevice(server, side, deviceIdOf(options[side]) ?? "")),
    ),
  );
  const heardOn = channelOf(options.inputChannel, channelNamesOf(microphone), microphone.label);
  const [speaker, marks] = [options.outputChannel, options.marksChannel].map((text) =>
    channelOf(text, defaultChannelNames(speakers.channels), speakers.label),
  );
  const { level: levelDb, duration: seconds, decay: decaySeconds, from: fromHz, to: toHz } = options;
  const signal = sweepSignal({ sampleRate: microphone.sampleRate, levelDb, seconds, decaySeconds, fromHz, toHz });
  say(`Sweeping channel ${speaker + 1} of ${speakers.label} at ${formatNumber(levelDb, 0)} dBFS. Keep the room quiet.`);
  const sound = sweepOutputs(signal, Math.max(speaker, marks) + 1, speaker, marks);
  const samples = await playAndRecord(sound, speakers.id, { id: microphone.id, channel: heardOn }, warn, stopSignal());
  const transfer = measureTake(signal, { name: microphone.label, samples }, calibration);
  const fields = {
    source: `${speakers.label} → ${microphone.label}`,
    speaker: speaker + 1,
    corrections: calibration && { calibration },
  };
  await reportTransfer(transfer, fields, results);
}
