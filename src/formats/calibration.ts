import type { Calibration } from "../analysis/corrections.ts";
import { levelAt } from "../dsp/curve.ts";
import type { ByteSource } from "./audio/audio-file.ts";
import { readCurveTable } from "./curve-file.ts";
import { readColumns } from "./text/columns.ts";
import { readCurves } from "./text/curve.ts";
import { readTextFile } from "./text/lines.ts";

/** A microphone's own response is near 0 dB at 1 kHz, so a larger deviation than this gets a warning. */
const SUSPECT_DB = 6;

export async function readCalibration(source: ByteSource): Promise<{ calibration: Calibration; notes: string[] }> {
  const table = readCurveTable(await readTextFile(source));
  const { curves, notes } = readCurves(table, readColumns(table), "calibration");
  const [{ frequencies, levels }] = curves;
  // The pattern matches the sensitivity as miniDSP and Dayton write it.
  const sensitivity = /(?:Sens Factor *= *|^"?\* *1000 *Hz[\s;,"]+)([+-]?\d*[.,]?\d+(?:e[+-]?\d+)?)/im.exec(
    table.header.map(({ text }) => text).join("\n"),
  )?.[1];
  const calibration = {
    name: source.name.replace(/.*[\\/]/, ""),
    sensitivity: sensitivity && `${Number(sensitivity.replace(",", "."))} dB`,
    frequencies,
    levels,
  };
  const middle = levelAt(calibration, 1000);
  const warning = `The curve is at ${middle.toFixed(1)} dB at 1 kHz, and that whole amount is subtracted from the levels. The file may be a measurement, not a calibration.`;
  return { calibration, notes: Math.abs(middle) > SUSPECT_DB ? [...notes, warning] : notes };
}
