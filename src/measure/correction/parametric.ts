/** Fits peaks and shelves to a correction's curve, for equalizers that cannot load an FIR. */

import { type EqBand, sectionPower, toSection } from "../../dsp/biquad.ts";
import { type Curve, levelAt, logFrequencies } from "../../dsp/curve.ts";
import { lastFrequency } from "../../dsp/level-curve.ts";
import { peakIndex } from "../impulse.ts";
import type { Measurement } from "../measurement.ts";
import { meanOf } from "../statistics.ts";
import { type Correction, DEVIATION_SMOOTHING, predictOutcome } from "./correction.ts";
import { type LeastSquaresProblem, minimize } from "./least-squares.ts";

const PER_OCTAVE = 24;
const MIN_HZ = 5;
/** The limits that common equalizers accept. A shelf with a higher Q would overshoot. */
const LIMITS = { gainDb: 24, peakQ: [0.3, 10], shelfQ: [0.4, 1], maxHzPerRate: 0.45 };
/**
 * The weights of three errors, relative to the error at 1/3 octave: the unsmoothed error, the error outside the range,
 * and any boost above the limit.
 */
const WEIGHTS = { fine: 0.35, beyond: 0.25, excess: 6 };
const CANDIDATES = { peaks: 4, tried: 3 };
/** A further band is added only if it lowers the RMS error by at least this much. */
const MIN_IMPROVEMENT_DB = 0.004;
const CLOSE_ENOUGH_DB = 0.08;
const STEP = 1e-4;

/** Returns the correction with up to `count` bands, and with the curve, prediction and headroom of those bands. */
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
    levels: Array.from(sumGains(bands.map(gainsOf), dense.length)),
  });

  const found = search(correction, count, sampleRate);
  const rounded = (boostScale: number) =>
    found
      .map(({ type, frequencyHz, gainDb, q }) => ({
        type,
        frequencyHz: Number(frequencyHz.toFixed(frequencyHz < 1000 ? 1 : 0)),
        gainDb: Number((gainDb > 0 ? boostScale * gainDb : gainDb).toFixed(2)),
        q: Number(q.toFixed(3)),
      }))
      .filter(({ gainDb }) => gainDb !== 0)
      .sort((a, b) => a.frequencyHz - b.frequencyHz);
  // The search only penalizes excess boost. If some remains, all boosting bands are scaled down until it is gone.
  let boostScale = 1;
  while (boostScale > 0 && Math.max(...curveOf(rounded(boostScale)).levels) > maxBoostDb + 1e-9)
    boostScale = Math.max(0, boostScale - 0.005);
  const bands = rounded(boostScale);
  const curve = curveOf(bands);
  return {
    ...correction,
    ...predictOutcome(curve, speakers, target),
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

function sumGains(parts: readonly Float64Array[], length: number): Float64Array {
  const sum = new Float64Array(length);
  for (const part of parts) for (let n = 0; n < length; n++) sum[n] += part[n];
  return sum;
}

/** Adds one band at a time at the place where it helps most, and then optimizes all bands together. */
function search({ curve, target, maxBoostDb }: Correction, count: number, sampleRate: number): EqBand[] {
  const grid = logFrequencies(MIN_HZ, 0.49 * sampleRate, PER_OCTAVE).slice(0, -1);
  const { length } = grid;
  const [fromHz, toHz] = [target.frequencies[0], lastFrequency(target)];
  const maxHz = Math.min(toHz, LIMITS.maxHzPerRate * sampleRate);
  const desired = Float64Array.from(grid, (hz) => levelAt(curve, hz));
  const inside = grid.map((hz) => hz >= fromHz && hz <= toHz);
  const [first, end] = [inside.indexOf(true), inside.lastIndexOf(true) + 1];
  const gainsOf = gainsAt(grid, sampleRate);
  const halfWidth = PER_OCTAVE / DEVIATION_SMOOTHING / 2;
  const limit = Math.max(0, maxBoostDb - 0.05);

  /**
   * Returns three residuals for each point: the unsmoothed error, the smoothed error, and the boost above the limit.
   */
  const weighted = (errors: Float64Array, excess: (point: number) => number) => {
    const residuals = new Float64Array(3 * length);
    for (let n = 0; n < length; n++) {
      residuals[n] = (inside[n] ? WEIGHTS.fine : WEIGHTS.beyond) * errors[n];
      if (inside[n])
        residuals[length + n] = meanOf(errors, Math.max(first, n - halfWidth), Math.min(end, n + halfWidth + 1));
      residuals[2 * length + n] = WEIGHTS.excess * excess(n);
    }
    return residuals;
  };
  /** Optimizes `bands` on top of the `fixed` gains. Each band has three parameters: log frequency, log Q and gain. */
  const refine = (bands: readonly EqBand[], fixed: Float64Array, iterations: number) => {
    const bandAt = (values: readonly number[], index: number): EqBand => ({
      type: bands[index].type,
      frequencyHz: Math.exp(values[3 * index]),
      q: Math.exp(values[3 * index + 1]),
      gainDb: values[3 * index + 2],
    });
    const partsOf = (values: readonly number[]) => bands.map((_, index) => gainsOf(bandAt(values, index)));
    const bounds = bands.flatMap(({ type }) => [
      [Math.min(Math.max(fromHz, MIN_HZ), maxHz), maxHz].map(Math.log),
      (type === "peak" ? LIMITS.peakQ : LIMITS.shelfQ).map(Math.log),
      [-LIMITS.gainDb, LIMITS.gainDb],
    ]);
    const problem: LeastSquaresProblem = {
      clamp: (values) => values.map((value, n) => Math.max(bounds[n][0], Math.min(bounds[n][1], value))),
      residuals(values) {
        const gains = sumGains([fixed, ...partsOf(values)], length);
        return weighted(
          gains.map((gain, n) => gain - desired[n]),
          (n) => Math.max(0, gains[n] - limit),
        );
      },
      jacobian(values) {
        const parts = partsOf(values);
        const gains = sumGains([fixed, ...parts], length);
        return values.map((value, position) => {
          const index = Math.floor(position / 3);
          const slope = gainsOf(bandAt(values.with(position, value + STEP), index));
          for (let n = 0; n < length; n++) slope[n] = (slope[n] - parts[index][n]) / STEP;
          return weighted(slope, (n) => (gains[n] > limit ? slope[n] : 0));
        });
      },
    };
    const start = bands.flatMap(({ frequencyHz, q, gainDb }) => [Math.log(frequencyHz), Math.log(q), gainDb]);
    const { parameters, cost } = minimize(problem, start, iterations);
    return { bands: bands.map((_, index) => bandAt(parameters, index)), errorDb: Math.sqrt(cost / (end - first)) };
  };
  const none = new Float64Array(length);
  const byError = (a: { errorDb: number }, b: { errorDb: number }) => a.errorDb - b.errorDb;
  const addBand = (bands: readonly EqBand[]) => {
    const gains = sumGains(bands.map(gainsOf), length);
    const missing = desired.map((gain, n) => (inside[n] ? gain - gains[n] : 0));
    const isolated = candidates(grid, missing, first, end).map((band) => refine([band], gains, 8));
    const tried = isolated.sort(byError).slice(0, bands.length < 12 ? CANDIDATES.tried : 1);
    return tried.map((each) => refine([...bands, ...each.bands], none, 15)).sort(byError)[0];
  };

  let best = refine([], none, 0);
  while (best.bands.length < count && best.errorDb > CLOSE_ENOUGH_DB) {
    const next = addBand(best.bands);
    if (!(next.errorDb < best.errorDb - MIN_IMPROVEMENT_DB)) break;
    best = next;
  }
  return refine(best.bands, none, 60).bands;
}

/** Returns starting points for a new band: a peak on each of the largest errors, and a shelf at each end. */
function candidates(grid: readonly number[], missing: Float64Array, first: number, end: number): EqBand[] {
  const remaining = missing.slice();
  const peaks = Array.from({ length: CANDIDATES.peaks }, (): EqBand => {
    const top = peakIndex(remaining, first, end);
    const gainDb = remaining[top];
    const edgeAt = (side: number, fraction: number) => {
      let position = top;
      while (remaining[position + side] / gainDb > fraction) position += side;
      return position;
    };
    const octaves = (edgeAt(1, 0.5) - edgeAt(-1, 0.5) + 1) / PER_OCTAVE;
    remaining.fill(0, edgeAt(-1, 0.1), edgeAt(1, 0.1) + 1);
    return { type: "peak", frequencyHz: grid[top], gainDb, q: 0.5 / Math.sinh((Math.LN2 / 2) * octaves) };
  });
  const quarter = Math.ceil((end - first) / 4);
  const shelf = (type: EqBand["type"], position: number, gainDb: number): EqBand => ({
    type,
    frequencyHz: grid[position],
    gainDb,
    q: 0.7,
  });
  return [
    ...peaks,
    shelf("low-shelf", first + quarter - 1, meanOf(missing, first, first + quarter)),
    shelf("high-shelf", end - quarter, meanOf(missing, end - quarter, end)),
  ];
}
