/** Peaks and shelves that follow a correction's curve, for equalizers that take no FIR. */

import { type EqBand, sectionPower, toSection } from "../../dsp/biquad.ts";
import { type Curve, levelAt, logFrequencies } from "../../dsp/curve.ts";
import { lastFrequency } from "../../dsp/level-curve.ts";
import { peakOf } from "../impulse.ts";
import type { Measurement } from "../measurement.ts";
import { meanOf } from "../statistics.ts";
import { type Correction, DEVIATION_SMOOTHING, outcomeOf } from "./correction.ts";
import { minimize, type Problem } from "./least-squares.ts";

const PER_OCTAVE = 24;
const LOWEST_HZ = 5;
/** What common equalizers take. A steeper shelf would overshoot. */
const LIMITS = { gainDb: 24, peakQ: [0.3, 10], shelfQ: [0.4, 1], topShare: 0.45 };
/** Of the errors: in fine detail beside that at a third of an octave, beyond the range, and over the boost limit. */
const WEIGHTS = { fine: 0.35, beyond: 0.25, excess: 6 };
const CANDIDATES = { peaks: 4, tried: 3 };
/** A band that takes less than this off the RMS error is not worth having. */
const MIN_GAIN_DB = 0.004;
const CLOSE_ENOUGH_DB = 0.08;
const STEP = 1e-4;

/** `channels` are the responses that the correction was made for. */
export function fitParametric(
  correction: Correction,
  speakers: readonly Measurement[],
  count: number,
  sampleRate: number,
): Correction {
  const { target, maxBoostDb } = correction;
  const dense = logFrequencies(1, 0.499 * sampleRate, 96).slice(0, -1);
  const gainsOf = gainsAt(dense, sampleRate);
  const curveOf = (bands: readonly EqBand[]): Curve => ({
    frequencies: dense,
    levels: Array.from(total(bands.map(gainsOf), dense.length)),
  });

  const found = search(correction, count, sampleRate);
  const rounded = (boostShare: number) =>
    found
      .map(({ type, frequencyHz, gainDb, q }) => ({
        type,
        frequencyHz: Number(frequencyHz.toFixed(frequencyHz < 1000 ? 1 : 0)),
        gainDb: Number((gainDb > 0 ? boostShare * gainDb : gainDb).toFixed(2)),
        q: Number(q.toFixed(3)),
      }))
      .filter(({ gainDb }) => gainDb !== 0)
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
  // The search only discourages too much boost. Any that is left comes off the bands that boost.
  let boostShare = 1;
  while (boostShare > 0 && Math.max(...curveOf(rounded(boostShare)).levels) > maxBoostDb + 1e-9)
    boostShare = Math.max(0, boostShare - 0.005);
  const bands = rounded(boostShare);
  const curve = curveOf(bands);
  return {
    ...correction,
    ...outcomeOf(curve, speakers, target),
    curve,
    bands,
    headroomDb: Math.max(0, Math.ceil(10 * Math.max(...curve.levels) - 1e-6) / 10),
  };
}

function gainsAt(frequencies: readonly number[], sampleRate: number): (band: EqBand) => Float64Array {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    Float64Array.from(frequencies, (hz) => wave((2 * Math.PI * hz) / sampleRate)),
  );
  return (band) => {
    const section = toSection(band, sampleRate);
    const gains = new Float64Array(cos.length);
    for (let n = 0; n < gains.length; n++) gains[n] = 10 * Math.log10(sectionPower(section, cos[n], sin[n]));
    return gains;
  };
}

function total(parts: readonly Float64Array[], length: number): Float64Array {
  const sum = new Float64Array(length);
  for (const part of parts) for (let n = 0; n < length; n++) sum[n] += part[n];
  return sum;
}

/** Adds one band at a time where it helps most, and then moves all together. */
function search({ curve, target, maxBoostDb }: Correction, count: number, sampleRate: number): EqBand[] {
  const grid = logFrequencies(LOWEST_HZ, 0.49 * sampleRate, PER_OCTAVE).slice(0, -1);
  const { length } = grid;
  const [fromHz, toHz] = [target.frequencies[0], lastFrequency(target)];
  const topHz = Math.min(toHz, LIMITS.topShare * sampleRate);
  const wanted = Float64Array.from(grid, (hz) => levelAt(curve, hz));
  const inside = grid.map((hz) => hz >= fromHz && hz <= toHz);
  const [first, end] = [inside.indexOf(true), inside.lastIndexOf(true) + 1];
  const gainsOf = gainsAt(grid, sampleRate);
  const reach = PER_OCTAVE / DEVIATION_SMOOTHING / 2;
  const limit = Math.max(0, maxBoostDb - 0.05);

  /** Three residuals for each point: its own error, the smoothed error, and the boost over the limit. */
  const weighted = (errors: Float64Array, excess: (point: number) => number) => {
    const residuals = new Float64Array(3 * length);
    for (let n = 0; n < length; n++) {
      residuals[n] = (inside[n] ? WEIGHTS.fine : WEIGHTS.beyond) * errors[n];
      if (inside[n]) residuals[length + n] = meanOf(errors, Math.max(first, n - reach), Math.min(end, n + reach + 1));
      residuals[2 * length + n] = WEIGHTS.excess * excess(n);
    }
    return residuals;
  };
  /** Moves `bands`, on top of the `fixed` gains. Each has three values: the logarithms of its frequency and Q, and its gain. */
  const refine = (bands: readonly EqBand[], fixed: Float64Array, rounds: number) => {
    const bandAt = (values: readonly number[], index: number): EqBand => ({
      type: bands[index].type,
      frequencyHz: Math.exp(values[3 * index]),
      q: Math.exp(values[3 * index + 1]),
      gainDb: values[3 * index + 2],
    });
    const partsOf = (values: readonly number[]) => bands.map((_, index) => gainsOf(bandAt(values, index)));
    const bounds = bands.flatMap(({ type }) => [
      [Math.min(Math.max(fromHz, LOWEST_HZ), topHz), topHz].map(Math.log),
      (type === "peak" ? LIMITS.peakQ : LIMITS.shelfQ).map(Math.log),
      [-LIMITS.gainDb, LIMITS.gainDb],
    ]);
    const problem: Problem = {
      bounded: (values) => values.map((value, n) => Math.max(bounds[n][0], Math.min(bounds[n][1], value))),
      residuals(values) {
        const gains = total([fixed, ...partsOf(values)], length);
        return weighted(
          gains.map((gain, n) => gain - wanted[n]),
          (n) => Math.max(0, gains[n] - limit),
        );
      },
      slopes(values) {
        const parts = partsOf(values);
        const gains = total([fixed, ...parts], length);
        return values.map((value, place) => {
          const index = Math.floor(place / 3);
          const slope = gainsOf(bandAt(values.with(place, value + STEP), index));
          for (let n = 0; n < length; n++) slope[n] = (slope[n] - parts[index][n]) / STEP;
          return weighted(slope, (n) => (gains[n] > limit ? slope[n] : 0));
        });
      },
    };
    const start = bands.flatMap(({ frequencyHz, q, gainDb }) => [Math.log(frequencyHz), Math.log(q), gainDb]);
    const { values, cost } = minimize(problem, start, rounds);
    return { bands: bands.map((_, index) => bandAt(values, index)), errorDb: Math.sqrt(cost / (end - first)) };
  };
  const none = new Float64Array(length);
  const byError = (a: { errorDb: number }, b: { errorDb: number }) => a.errorDb - b.errorDb;
  const extended = (bands: readonly EqBand[]) => {
    const gains = total(bands.map(gainsOf), length);
    const missing = wanted.map((gain, n) => (inside[n] ? gain - gains[n] : 0));
    const alone = candidates(grid, missing, first, end).map((band) => refine([band], gains, 8));
    const tried = alone.sort(byError).slice(0, bands.length < 12 ? CANDIDATES.tried : 1);
    return tried.map((each) => refine([...bands, ...each.bands], none, 15)).sort(byError)[0];
  };

  let best = refine([], none, 0);
  while (best.bands.length < count && best.errorDb > CLOSE_ENOUGH_DB) {
    const next = extended(best.bands);
    if (!(next.errorDb < best.errorDb - MIN_GAIN_DB)) break;
    best = next;
  }
  return refine(best.bands, none, 60).bands;
}

/** A peak on each of the largest errors, and a shelf at each end. */
function candidates(grid: readonly number[], missing: Float64Array, first: number, end: number): EqBand[] {
  const left = missing.slice();
  const peaks = Array.from({ length: CANDIDATES.peaks }, (): EqBand => {
    const top = peakOf(left, first, end);
    const gainDb = left[top];
    const reaching = (side: number, share: number) => {
      let place = top;
      while (left[place + side] / gainDb > share) place += side;
      return place;
    };
    const octaves = (reaching(1, 0.5) - reaching(-1, 0.5) + 1) / PER_OCTAVE;
    left.fill(0, reaching(-1, 0.1), reaching(1, 0.1) + 1);
    return { type: "peak", frequencyHz: grid[top], gainDb, q: 0.5 / Math.sinh((Math.LN2 / 2) * octaves) };
  });
  const quarter = Math.ceil((end - first) / 4);
  const shelf = (type: EqBand["type"], place: number, gainDb: number): EqBand => ({
    type,
    frequencyHz: grid[place],
    gainDb,
    q: 0.7,
  });
  return [
    ...peaks,
    shelf("low-shelf", first + quarter - 1, meanOf(missing, first, first + quarter)),
    shelf("high-shelf", end - quarter, meanOf(missing, end - quarter, end)),
  ];
}
