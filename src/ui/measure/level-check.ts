/** Checks that the input level suits a measurement, and that the microphone picks up the speaker at all. */

import type { Level } from "../../analysis/meters/level.ts";
import { formatNumber } from "../../charts/readouts.ts";
import type { ReferenceKind } from "./signal-pair.ts";

const MIN_LEVEL_DB = -60;
const MAX_PEAK_DB = -3;
/** The test noise must raise the input level by at least this much. */
const MIN_RISE_DB = 6;
/** The ambient level rises by at most this much for each reading, so that the tail of the test noise does not count. */
const MAX_AMBIENT_RISE_DB = 4;

/**
 * Updates the estimate of the ambient level, which is the input without the test noise. While a signal plays, it can
 * only fall.
 */
export function nextAmbientDb(
  ambientDb: number | undefined,
  meter: Level | undefined,
  playing: boolean,
): number | undefined {
  if (meter === undefined || (playing && ambientDb === undefined)) return undefined;
  const maxDb = (ambientDb ?? meter.rmsDb) + (playing ? 0 : MAX_AMBIENT_RISE_DB);
  return Math.max(MIN_LEVEL_DB - MIN_RISE_DB, Math.min(meter.rmsDb, maxDb));
}

export function adviceWhileMeasuring(reference: ReferenceKind): string {
  if (reference === "sweep" || reference === "generator") return "Keep the room quiet.";
  if (reference === "file") return "Let the file play, and keep the microphone still.";
  return reference === "filter" ? "Keep sound playing through the filter." : "Keep the reference playing.";
}

/** Returns advice on the level, and its CSS class. `noise` is undefined if Earglass plays no test signal. */
export function levelAdvice(
  meter: Level | undefined,
  noise?: { playing: boolean; ambientDb?: number },
): [text: string, className: string] {
  if (meter === undefined) return ["There is no input.", "warning"];
  const level = `At ${formatNumber(Math.max(-200, meter.rmsDb), 0)} dBFS`;
  if (noise?.playing === false) return ["Play the noise, and make it about as loud as speech.", "muted"];
  if (meter.heldPeakDb > MAX_PEAK_DB) return [`${level}, the input is close to clipping. Turn it down.`, "danger"];
  if (meter.rmsDb < MIN_LEVEL_DB) return [`${level}, the input is low. Turn it up a little.`, "warning"];
  if (noise?.ambientDb !== undefined && meter.rmsDb < noise.ambientDb + MIN_RISE_DB)
    return ["The microphone barely picks up the noise. Turn it up, or check the output.", "warning"];
  return [`${level}, the input level is good.`, "good"];
}
