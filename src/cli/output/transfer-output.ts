/** Prints and exports a measurement, for any command that makes one. */

import type { Command } from "commander";
import { describeDrift } from "../../charts/describe-snapshot.ts";
import { formatFrequency, formatNumber, formatSigned } from "../../charts/readouts.ts";
import { type Curve, levelAt } from "../../dsp/curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { transferSnapshot } from "../../formats/snapshot/response.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Transfer } from "../../measure/dual-fft/transfer.ts";
import { smoothCoherence } from "../../measure/views/over-frequency.ts";
import { say, warn } from "../process/terminal.ts";
import { checkOutput, formatOf, writeWav } from "./output-file.ts";
import { SNAPSHOT_FORMATS, saveSnapshot } from "./snapshot-output.ts";
import { addViewOptions, checkViewChoice, choosesView, saveSnapshotView, type ViewChoice } from "./view-output.ts";

export interface TransferOutput extends ViewChoice {
  readonly json?: boolean;
  readonly output?: string;
}

const FORMATS = [...SNAPSHOT_FORMATS, "wav"] as const;
const ROWS_HZ = [31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16000];
/** Under this coherence a row has more noise than response. */
const MIN_COHERENCE = 0.5;

/** `--json`, `-o`, and the options of a view. */
export function addTransferOutput(command: Command, outputFlags = "-o, --output"): Command {
  return addViewOptions(
    command
      .option("--json", "print delay, magnitude, phase, coherence and a sweep's harmonics")
      .option(`${outputFlags} <file>`, `write .${SNAPSHOT_FORMATS.join(", .")}, or the impulse response as .wav`),
  );
}

/** Call it before any long work. */
export function checkTransferOutput(options: TransferOutput, inputs: readonly (string | undefined)[]): void {
  const { output } = options;
  if (choosesView(options)) checkViewChoice(options, output);
  if (output === undefined) return;
  checkOutput(output, inputs);
  formatOf(output, FORMATS);
}

/** `fields` are the snapshot's own, such as `source`, `speaker` and `corrections`. */
export async function reportTransfer(
  transfer: Transfer,
  fields: Partial<Snapshot>,
  options: TransferOutput,
): Promise<void> {
  const { output, json } = options;
  const snapshot = transferSnapshot(transfer, fields);
  if (output !== undefined) {
    if (choosesView(options)) await saveSnapshotView(output, snapshot, options);
    else if (formatOf(output, FORMATS) === "wav") await writeWav(output, transfer.sampleRate, 1, [[transfer.impulse]]);
    else await saveSnapshot(output, snapshot);
  }
  for (const warning of transfer.warnings) warn(warning);
  if (!json) {
    process.stdout.write(`${summarize(transfer, snapshot)}\n`);
    return;
  }
  if (transfer.driftPpm === undefined) say(`The clock drift is ${describeDrift(transfer)}.`);
  if (snapshot.harmonics?.some(({ levels, floor }) => levels.length < floor.levels.length))
    say("Harmonics are left out where they do not stand clear of their floor.");
  const [{ levels: magnitude, phase, coherence }] = snapshot.channels;
  // It is a snapshot as well, so that `correct` and the window read it.
  process.stdout.write(`${JSON.stringify({ ...snapshot, magnitude, phase, coherence })}\n`);
}

function summarize(transfer: Transfer, { polarity, thd }: Snapshot): string {
  const { delay, marksDelay, sampleRate, frequencies, magnitude, coherence, sweep } = transfer;
  const response = { frequencies, levels: magnitude, coherence };
  const [levels, coherenceAt] = [smoothed(response, 3), smoothCoherence(response, 3)];
  const rows = ROWS_HZ.filter((hz) => hz < sampleRate / 2).map((hz) => {
    const label = formatFrequency(hz).padStart(12);
    if (sweep && (hz < 0.99 * sweep.fromHz || hz > 1.01 * sweep.toHz)) return `${label}  no reading`;
    if (sweep && coherenceAt(hz) < MIN_COHERENCE) return `${label}  under the noise`;
    const own = `${label}${formatSigned(levelAt(levels, hz), 2).padStart(9)} dB${coherenceAt(hz).toFixed(2).padStart(11)}`;
    const [level, floor] = thd ? [thd, thd.floor].map((curve) => nearest(curve, hz)) : [];
    const distortion = level ?? floor;
    if (distortion === undefined) return own;
    return `${own}${`${level === undefined ? "noise at " : ""}${formatNumber(distortion, 1)} dB`.padStart(20)}`;
  });
  const milliseconds = (seconds: number) => `${formatNumber(1000 * seconds, 3)} ms`;
  return [
    `Delay ${milliseconds(delay)} (${formatNumber(delay * sampleRate, sweep ? 2 : 0)} samples)`,
    ...(marksDelay === undefined ? [] : [`Delay after the timing marks' speaker: ${milliseconds(delay - marksDelay)}`]),
    `Clock drift: ${describeDrift(transfer)}`,
    polarity === -1 ? "The impulse's peak is negative, as with inverted polarity" : "The impulse's peak is positive",
    `  1/3 octave   Magnitude  Coherence${thd ? "THD".padStart(20) : ""}`,
    ...rows,
  ].join("\n");
}

function nearest({ frequencies, levels }: Curve, hz: number): number | undefined {
  return levels[frequencies.findIndex((each) => Math.abs(Math.log2(each / hz)) < 1 / 24)];
}
