import { Command, Option } from "commander";
import { MeanSpectrumBuilder } from "../analysis/mean-spectrum.ts";
import {
  DEFAULT_FRAME_SETTINGS,
  ENGINES,
  type FrameSettings,
  resolveFrameSettings,
  SCALES,
} from "../analysis/options.ts";
import { COSINE_WINDOWS } from "../analysis/windows.ts";
import { formatCount } from "../formats/readouts.ts";
import { type Snapshot, toSnapshot } from "../formats/snapshot.ts";
import { examples, parseNumber } from "./arguments.ts";
import { openAudioInput } from "./audio-input.ts";
import { summarize } from "./summary.ts";
import { warn } from "./terminal.ts";

export function analyzeCommand(): Command {
  const defaults = DEFAULT_FRAME_SETTINGS;
  return new Command("analyze")
    .description("print the mean spectrum of an audio file")
    .argument("<input>", "a WAV file, or - for standard input")
    .option("--size <samples>", "FFT size", parseNumber, defaults.size)
    .option("--window <name>", `${COSINE_WINDOWS.join(", ")} or kaiser:BETA`, defaults.window)
    .option("--overlap <fraction>", "how much of a frame the next one repeats", parseNumber, defaults.overlap)
    .addOption(new Option("--scale <scale>", "dBFS or dBFS/Hz").choices(SCALES).default(defaults.scale))
    .addOption(new Option("--engine <engine>", "which FFT runs").choices(ENGINES).default(defaults.engine))
    .option("--json", "print the snapshot, with every bin")
    .addHelpText(
      "after",
      examples(
        "earglass analyze take.wav",
        "earglass analyze noise.wav --size 32768 --scale density --json",
        "ffmpeg -i song.m4a -f wav - | earglass analyze -",
      ),
    )
    .action(async (path: string, options: FrameSettings & { json?: boolean }) => {
      const snapshot = await analyze(path, resolveFrameSettings(options));
      process.stdout.write(`${options.json ? JSON.stringify(snapshot) : summarize(snapshot)}\n`);
    });
}

async function analyze(path: string, settings: FrameSettings): Promise<Snapshot> {
  const { name, sampleRate, channelCount, blocks } = await openAudioInput(path);
  const builder = new MeanSpectrumBuilder({ ...settings, sampleRate }, channelCount);
  for await (const block of blocks) builder.push(block);
  const spectrum = builder.finish();
  const invalid = spectrum.channels.reduce((sum, { samples }) => sum + samples.invalid, 0);
  if (invalid > 0) warn(`${name} has ${formatCount(invalid, "sample")} that cannot be audio, such as NaN, read as 0.`);
  return toSnapshot(spectrum, name);
}
