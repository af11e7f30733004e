/** Finds where a band's decay meets the noise, by the iteration of Lundeby, Vigran, Bietz and Vorländer (1995). */

import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import { peakIndex } from "../impulse.ts";
import { fitLine } from "../line-fit.ts";
import { meanOf } from "../statistics.ts";

export interface NoiseCrossing {
  /** The number of samples from the onset to the crossing. */
  readonly position: number;
  /** The energy of one sample of noise. It is 0 if the response ends before any noise shows. */
  readonly noise: number;
  /** The energy that the decay would have had after the crossing, and the time constant of that tail in samples. */
  readonly tail: number;
  readonly tailSamples: number;
}

const ITERATIONS = 6;
const BLOCKS_PER_10_DB = 5;
/** The late decay is fitted between these heights above the noise. */
const LATE_DB = { from: 27, to: 7 };
/** This far below its start, a response holds only rounding errors. */
const DEEPEST_DB = 130;
/** A noise floor lies `underDb` below the start, and falls by less than `flatDb` from its first third to its second. */
const FLOOR = { underDb: 25, flatDb: 1, endsDb: 10, independentSamples: 100 };

function envelopeOf(energy: Float64Array, block: number) {
  const levels = Array.from({ length: Math.floor(energy.length / block) }, (_, n) =>
    meanOf(energy, n * block, (n + 1) * block),
  );
  return {
    powers: levels,
    levels: levels.map(powerToDb),
    positions: levels.map((_, n) => (n + 0.5) * block),
    top: peakIndex(levels),
  };
}

/** A file that was faded or padded ends more quietly than its noise floor. Returns the length without that end. */
function unfadedLength(energy: Float64Array, block: number, samplesPerCycle: number): number {
  const { powers, levels, top } = envelopeOf(energy, block);
  for (let start = top + 4; start < levels.length; start = Math.ceil(1.1 * start)) {
    const level = powerToDb(meanOf(powers, start, 1.25 * start));
    if (level > levels[top] - FLOOR.underDb) continue;
    const end = levels.findLastIndex((each) => each > level - FLOOR.endsDb);
    const third = (end - start) / 3;
    if (third < Math.max(3, start / 6, (FLOOR.independentSamples * samplesPerCycle) / (3 * block))) continue;
    const [first, second] = [0, 1].map((part) => meanOf(levels, start + part * third, start + (part + 1) * third));
    if (first - second > FLOOR.flatDb) continue;
    const isFaded = meanOf(levels, 0.9 * levels.length) < second - 2;
    return isFaded ? Math.round((start + 2 * third) * block) : energy.length;
  }
  return energy.length;
}

/**
 * `whole` is the energy of each sample from the onset on. It is cut to `beforeFade` samples, unless the band shows a
 * flat noise floor and a fade of its own. Returns undefined if nothing decays.
 */
export function findNoiseCrossing(
  whole: Float64Array,
  sampleRate: number,
  widthHz: number,
  beforeFade: number,
): NoiseCrossing | undefined {
  let block = Math.ceil(Math.min(whole.length / 20, sampleRate * Math.max(0.01, Math.min(0.05, 2 / widthHz))));
  const unfaded = unfadedLength(whole, block, sampleRate / widthHz);
  const energy = whole.subarray(0, unfaded < whole.length ? unfaded : beforeFade);
  let noiseFrom = 0.9 * energy.length;
  let crossing: NoiseCrossing | undefined;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const { levels, positions, top } = envelopeOf(energy, block);
    const noiseDb = Math.max(powerToDb(meanOf(energy, noiseFrom)), levels[top] - DEEPEST_DB);
    if (!(levels[top] > noiseDb + 10)) break;
    // Counting the blocks above a level finds the time at which the decay passes it, in spite of dips and echoes.
    const blockAtLevel = (db: number) => top + levels.slice(top).filter((level) => level > noiseDb + db).length;
    const end = Math.min(levels.length, Math.max(top + 2, blockAtLevel(LATE_DB.to)));
    const start = iteration === 0 ? top : Math.max(top, Math.min(end - 4, blockAtLevel(LATE_DB.from)));
    const { slope, intercept } = fitLine(positions, levels, start, end);
    if (!(slope < 0)) break;
    const position = Math.max(1, Math.min(energy.length, Math.round((noiseDb - intercept) / slope)));
    const tailSamples = -10 / Math.LN10 / slope;
    const tenDb = -10 / slope;
    const noise = position + tenDb < energy.length ? dbToPower(noiseDb) : 0;
    crossing = { position, noise, tail: dbToPower(intercept + slope * position) * tailSamples, tailSamples };
    block = Math.ceil(Math.min(energy.length / 20, tenDb / BLOCKS_PER_10_DB));
    noiseFrom = Math.min(0.9 * energy.length, position + tenDb);
  }
  return crossing;
}
