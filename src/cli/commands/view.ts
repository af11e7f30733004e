import { Command } from "commander";
import { SILENCE_DB } from "../../dsp/decibels.ts";
import type { Fir } from "../../filter/filter.ts";
import { SNAPSHOT_HEADER } from "../../formats/snapshot/build.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import { peakTime } from "../../measure/impulse.ts";
import { windowedResponse } from "../../measure/views/windowed.ts";
import { readMeasurement } from "../input/measurement-input.ts";
import { examples, parseRate } from "../options/arguments.ts";
import { checkOutput } from "../output/output-file.ts";
import { addViewOptions, checkViewChoice, saveSnapshotView, type ViewChoice } from "../output/view-output.ts";

interface Options extends ViewChoice {
  readonly output: string;
  readonly channel: string;
  readonly rate?: number;
}

export function viewCommand(): Command {
  const command = new Command("view")
    .description("draw or tabulate a view of a saved measurement")
    .argument("<measurement>", "a snapshot from transfer or measure, a response curve, or an impulse response")
    .requiredOption("-o, --output <file>", "a chart as .png or .svg, or the numbers as .csv")
    .option("--channel <channel>", "by its number or its name", "1")
    .option("--rate <hz>", "of a list of taps, which states none", parseRate);
  return addViewOptions(command)
    .addHelpText(
      "after",
      examples(
        "earglass view left.earglass.json --gate 5ms --smoothing 12 -o speaker.png",
        "earglass view left.earglass.json --view waterfall -o waterfall.png",
      ),
    )
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const { output, rate, channel } = options;
  checkViewChoice(options, output);
  checkOutput(output, [path]);
  const read = await readMeasurement(path, { rate, channel, noisy: true });
  const snapshot = "format" in read ? read : snapshotOfImpulse(read, path);
  if (!snapshot.kind) throw new InputError(`${path} is a spectrum, not a response. Draw it with earglass analyze.`);
  await saveSnapshotView(output, snapshot, options);
}

/** Time runs from the file's first sample. */
function snapshotOfImpulse({ channels: [samples], sampleRate }: Fir, source: string): Snapshot {
  if (samples.every((sample) => sample === 0)) throw new InputError(`${source} is silent. Measure or export it again.`);
  const impulse = { samples, sampleRate, start: 0 };
  const delay = peakTime(impulse);
  const { frequencies, levels, phase = [] } = windowedResponse(impulse, delay);
  const channel = {
    levels: Array.from(levels),
    phase: Array.from(phase),
    impulse: { start: 0, samples: Array.from(samples) },
  };
  return {
    ...SNAPSHOT_HEADER,
    kind: "transfer",
    source,
    sampleRate,
    frames: samples.length,
    delay,
    frequencies: Array.from(frequencies),
    channels: [{ rms: SILENCE_DB, peaks: [], ...channel }],
  };
}
