/**
 * Detects a fade that was applied to the noise floor of an impulse response. A long fade leaves no flat floor, so the
 * noise would pass for a slow decay. The level still lingers at the floor: it takes much longer to fall by 10 dB there
 * than in the decay above or in the fade below, which a room's own decay never does.
 */

import { powerToDb } from "../../dsp/decibels.ts";
import { peakIndex } from "../impulse.ts";
import { dot, meanOf, quantile } from "../statistics.ts";

const BLOCK_SECONDS = 0.02;
const STEP_DB = 10;
/** The floor is searched for between these levels, relative to the loudest block. */
const FLOOR_DB = { max: -20, min: -130 };
/** One step takes at least `minBlocks` at the floor, and this many times as long as in the decay and in the fade. */
const LINGERING = { minBlocks: 15, overDecay: 2, overFade: 1.5 };
/** The response is used until it has fallen this far below the median level of the floor. */
const USABLE_DB = 2;

/**
 * Returns the number of samples before the fade takes hold, or the whole length if there is no faded floor. A fade is
 * the same in all bands, and it is judged from all of them together, because the level of a narrow band is too uneven.
 */
export function lengthBeforeFade(samples: Float32Array, sampleRate: number): number {
  const block = Math.ceil(BLOCK_SECONDS * sampleRate);
  const powers = Array.from({ length: Math.floor(samples.length / block) }, (_, n) => {
    const part = samples.subarray(n * block, (n + 1) * block);
    return dot(part, part);
  });
  const top = peakIndex(powers);
  const levels = powers.slice(top).map((power) => powerToDb(power / powers[top]));
  const stepBelow = (db: number) => levels.filter((level) => level <= db && level > db - STEP_DB);
  const minDb = Math.max(FLOOR_DB.min, meanOf(levels, 0.98 * levels.length - 1) + 1.5 * STEP_DB);
  if (!(minDb < FLOOR_DB.max)) return samples.length;

  const candidates = Array.from({ length: Math.ceil(FLOOR_DB.max - minDb) }, (_, step) => FLOOR_DB.max - step);
  const floorDb = candidates[peakIndex(candidates.map((db) => stepBelow(db).length))];
  const [decay, floor, fade] = [STEP_DB, 0, -STEP_DB].map((offset) => stepBelow(floorDb + offset));
  const { minBlocks, overDecay, overFade } = LINGERING;
  if (floor.length < Math.max(minBlocks, overDecay * decay.length, overFade * fade.length)) return samples.length;
  const endDb = quantile(floor, 0.5) - USABLE_DB;
  return block * (top + levels.filter((level) => level > endDb).length);
}
