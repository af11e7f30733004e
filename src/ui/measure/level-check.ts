/** Whether the input is loud enough to measure, and hears the speaker at all. */

import type { Level } from "../../analysis/meters/level.ts";
import { formatNumber } from "../../charts/readouts.ts";

const QUIETEST_DB = -60;
const LOUDEST_PEAK_DB = -3;
/** The noise must raise the input by so much. */
const MIN_RISE_DB = 6;
/** The room's own level creeps up by this for each reading, so that the end of the last noise does not count as it. */
const CREEP_DB = 4;

/** The input's level without the noise, once that has been seen. While anything plays, it can only fall. */
export function nextQuietDb(
  quietDb: number | undefined,
  meter: Level | undefined,
  playing: boolean,
): number | undefined {
  if (meter === undefined || (playing && quietDb === undefined)) return undefined;
  const most = (quietDb ?? meter.rmsDb) + (playing ? 0 : CREEP_DB);
  return Math.max(QUIETEST_DB - MIN_RISE_DB, Math.min(meter.rmsDb, most));
}

/** `noise` is absent where Earglass plays nothing of its own. */
export function levelVerdict(
  meter: Level | undefined,
  noise?: { playing: boolean; quietDb?: number },
): [text: string, look: string] {
  if (meter === undefined) return ["There is no input.", "warning"];
  const level = `At ${formatNumber(Math.max(-200, meter.rmsDb), 0)} dBFS`;
  if (noise?.playing === false) return ["Play the noise, and make it about as loud as speech.", "muted"];
  if (meter.heldPeakDb > LOUDEST_PEAK_DB) return [`${level}, the input is close to clipping. Turn it down.`, "danger"];
  if (meter.rmsDb < QUIETEST_DB) return [`${level}, the input is low. Turn it up a little.`, "warning"];
  if (noise?.quietDb !== undefined && meter.rmsDb < noise.quietDb + MIN_RISE_DB)
    return ["The input hardly hears the noise. Turn it up, or check the output.", "warning"];
  return [`${level}, the input will do.`, "good"];
}
