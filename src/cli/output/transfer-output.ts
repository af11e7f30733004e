/** Prints and exports the result of `transfer` and `measure`. */

import type { Command } from "commander";
import { describeDrift } from "../../charts/describe-snapshot.ts";
import { formatFrequency, formatNumber, formatSigned } from "../../charts/readouts.ts";
import { type Curve, levelAt } from "../../dsp/curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { measurementToSnapshot, snapshotToMeasurements } from "../../formats/snapshot/measurement.ts";
import { smoothCoherence } from "../../measure/arithmetic.ts";
import { type Measurement, requireImpulse } from "../../measure/measurement.ts";
import { say, warn } from "../process/terminal.ts";
import { checkOutput, formatOf, writeWav } from "./output-file.ts";
import { SNAPSHOT_FORMATS, saveSnapshot } from "./snapshot-output.ts";
import { addViewOptions, checkViewChoice, choosesView, saveMeasurementView, type ViewChoice } from "./view-output.ts";

export interface TransferOutput extends ViewChoice {
  readonly json?: boolean;
  readonly output?: string;
}

const FORMATS = [...SNAPSHOT_FORMATS, "wav"] as const;
const ROWS_HZ = [31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000, 16000];
/** Below this coherence, a row holds more noise than response. */
const MIN_COHERENCE = 0.5;

/** Adds `--json`, `-o` and the options of a view. */
export function addTransferOutput(command: Command, outputFlags = "-o, --output"): Command {
  return addViewOptions(
    command
      .option("--json", "print the delay, magnitude, phase, coherence and a sweep's harmonics as JSON")
      .option(`${outputFlags} <file>`, `write .${SNAPSHOT_FORMATS.join(", .")}, or the impulse response as .wav`),
  );
}

/** Throws an InputError if the result could not be written. Call this before the slow work starts. */
export function checkTransferOutput(options: TransferOutput, inputs: readonly (string | undefined)[]): void {
  const { output } = options;
  if (choosesView(options)) checkViewChoice(options, output);
  if (output !== undefined) checkOutput(output, inputs, FORMATS);
}

export async function reportMeasurement(measurement: Measurement, options: TransferOutput): Promise<void> {
  const { output, json } = options;
  const snapshot = measurementToSnapshot(measurement);
  const { samples, sampleRate } = requireImpulse(measurement);
  if (output !== undefined) {
    // The view is made from the rounded numbers, so that it equals what `earglass view` makes of the saved snapshot.
    if (choosesView(options)) await saveMeasurementView(output, snapshotToMeasurements(snapshot)[0], options);
    else if (formatOf(output, FORMATS) === "wav") await writeWav(output, { sampleRate, channelCount: 1 }, [[samples]]);
    else await saveSnapshot(output, snapshot);
  }
  for (const warning of measurement.warnings) warn(warning);
  if (!json) {
    process.stdout.write(`${summarize(measurement, sampleRate)}\n`);
    return;
  }
  if (measurement.driftPpm === undefined) say(`The clock drift is ${describeDrift(measurement)}.`);
  if (snapshot.harmonics?.some(({ levels, floor }) => levels.length < floor.levels.length))
    say("Harmonics are left out where they do not stand clear of their floor.");
  const [{ levels: magnitude, phase, coherence }] = snapshot.channels;
  // The JSON is also a valid snapshot, so `correct` and the window can read it.
  process.stdout.write(`${JSON.stringify({ ...snapshot, magnitude, phase, coherence })}\n`);
}

function summarize(measurement: Measurement, sampleRate: number): string {
  const { delaySeconds = 0, timingReferenceSeconds, polarity, sweep, thd } = measurement;
  const [levels, coherenceAt] = [smoothed(measurement, 3), smoothCoherence(measurement, 3)];
  const rows = ROWS_HZ.filter((hz) => hz < sampleRate / 2).map((hz) => {
    const label = formatFrequency(hz).padStart(12);
    if (sweep && (hz < 0.99 * sweep.fromHz || hz > 1.01 * sweep.toHz)) return `${label}  no reading`;
    if (sweep && coherenceAt(hz) < MIN_COHERENCE) return `${label}  under the noise`;
    const columns = `${label}${formatSigned(levelAt(levels, hz), 2).padStart(9)} dB${coherenceAt(hz).toFixed(2).padStart(11)}`;
    const [level, floor] = thd ? [thd, thd.floor].map((curve) => nearestLevel(curve, hz)) : [];
    const distortion = level ?? floor;
    if (distortion === undefined) return columns;
    return `${columns}${`${level === undefined ? "below " : ""}${formatNumber(distortion, 1)} dB`.padStart(20)}`;
  });
  const milliseconds = (seconds: number) => `${formatNumber(1000 * seconds, 3)} ms`;
  return [
    `Delay ${milliseconds(delaySeconds)} (${formatNumber(delaySeconds * sampleRate, sweep ? 2 : 0)} samples)`,
    ...(timingReferenceSeconds === undefined
      ? []
      : [`Delay after the timing marks' speaker: ${milliseconds(delaySeconds - timingReferenceSeconds)}`]),
    `Clock drift: ${describeDrift(measurement)}`,
    polarity === -1 ? "The impulse's peak is negative, as with inverted polarity" : "The impulse's peak is positive",
    `   Frequency   Magnitude  Coherence${thd ? "THD".padStart(20) : ""}   (smoothed to 1/3 octave)`,
    ...rows,
  ].join("\n");
}

function nearestLevel({ frequencies, levels }: Curve, hz: number): number | undefined {
  return levels[frequencies.findIndex((each) => Math.abs(Math.log2(each / hz)) < 1 / 24)];
}
