/** Finds an exponential sweep from any program in a reference signal, by the spacing of its zero crossings. */

import { type FrequencyRange, peakIndex } from "../impulse.ts";
import { fitLine } from "../line-fit.ts";
import { sumOf } from "../statistics.ts";

/** The samples from index `start` up to, but not including, `end`. */
export interface SampleRange {
  readonly start: number;
  readonly end: number;
}

export interface RecognizedSweep extends SampleRange, FrequencyRange {
  /** The number of samples in which the frequency grows by a factor of e. */
  readonly timeConstant: number;
  /** The part of the reference that holds this sweep and no other sound. */
  readonly isolated: SampleRange;
  /** The number of samples from this sweep to its nearest repeat, if it repeats. */
  readonly period?: number;
}

/** A few cycles of the signal, and the natural logarithm of their mean frequency. */
interface FrequencyPoint extends SampleRange {
  readonly logHz: number;
}

const QUIET = { fraction: 0.01, seconds: 0.05 };
const HYSTERESIS = 0.05;
const POINT_SECONDS = 0.005;
const MIN = { points: 12, octaves: 0.5, coverage: 0.5 };
/** At least this `fraction` of a sweep's points lie within this `distance` of its line, in log frequency. */
const ON_LINE = { fraction: 0.85, distance: 0.02 };
/** A sweep ends when the log frequency falls by this much. */
const FALL = 0.25;
/** The fades of a sweep hide its zero crossings over at most this fraction of its length. */
const HIDDEN_ENDS = 0.2;

export const lengthOf = ({ start, end }: SampleRange): number => end - start;
export const frequencyAt = ({ start, fromHz, timeConstant }: RecognizedSweep, position: number): number =>
  fromHz * Math.exp((position - start) / timeConstant);
export const indexOfHz = ({ start, fromHz, timeConstant }: RecognizedSweep, hz: number): number =>
  start + timeConstant * Math.log(hz / fromHz);

/** Returns the parts of the signal that lie between silences. */
export function findSounds(samples: Float32Array, sampleRate: number): SampleRange[] {
  const threshold = QUIET.fraction * Math.abs(samples[peakIndex(samples)]);
  const sounds: { start: number; end: number }[] = [];
  for (let n = 0; n < samples.length; n++) {
    if (!(Math.abs(samples[n]) > threshold)) continue;
    const last = sounds[sounds.length - 1];
    if (last && n - last.end < QUIET.seconds * sampleRate) last.end = n + 1;
    else sounds.push({ start: n, end: n + 1 });
  }
  return sounds;
}

/**
 * Returns "other" for a tone that glides in another way, such as downwards or linearly, and undefined for noise or
 * music.
 */
export function recognizeSweep(samples: Float32Array, sampleRate: number): RecognizedSweep | "other" | undefined {
  const sounds = findSounds(samples, sampleRate);
  const tracks = sounds.map((sound) => trackFrequency(samples, sound, sampleRate));
  const sweeps = tracks.flatMap((track, index) =>
    risingRuns(track).flatMap((run) => fitSweep(run, sounds[index]) ?? []),
  );
  const longest = sweeps.reduce((max, sweep) => Math.max(max, lengthOf(sweep)), 0);
  const sweep = sweeps.find((each) => lengthOf(each) > 0.98 * longest);
  const minLength = MIN.coverage * sumOf(sounds.map(lengthOf));
  if (!sweep || sumOf(sweeps.map(lengthOf)) < minLength)
    return sumOf(tracks.filter(glides).map((track) => sumOf(track.map(lengthOf)))) > minLength ? "other" : undefined;

  const before = sounds.findLast(({ start }) => start < sweep.start);
  const after = sounds.find(({ end }) => end > sweep.end);
  const isolated = {
    start: before ? Math.min(sweep.start, (before.end + sweep.start) >> 1) : 0,
    end: after ? Math.max(sweep.end, (sweep.end + after.start) >> 1) : samples.length,
  };
  const periods = sweeps
    .filter((each) => each !== sweep && Math.abs(each.timeConstant / sweep.timeConstant - 1) < 0.02)
    .map((each) => Math.abs(indexOfHz({ ...each, isolated }, sweep.fromHz) - sweep.start));
  return { ...sweep, isolated, period: periods.length > 0 ? Math.round(Math.min(...periods)) : undefined };
}

function trackFrequency(samples: Float32Array, { start, end }: SampleRange, sampleRate: number): FrequencyPoint[] {
  const threshold = HYSTERESIS * Math.abs(samples[peakIndex(samples, start, end)]);
  const points: FrequencyPoint[] = [];
  let [armed, first, cycles] = [false, -1, 0];
  for (let n = start + 1; n < end; n++) {
    if (samples[n] < -threshold) armed = true;
    if (!armed || samples[n] < 0) continue;
    armed = false;
    const crossing = n - samples[n] / (samples[n] - samples[n - 1]);
    cycles++;
    if (first >= 0 && crossing - first < POINT_SECONDS * sampleRate) continue;
    if (first >= 0)
      points.push({ start: first, end: crossing, logHz: Math.log((cycles * sampleRate) / (crossing - first)) });
    [first, cycles] = [crossing, 0];
  }
  return points;
}

function risingRuns(track: readonly FrequencyPoint[]): FrequencyPoint[][] {
  const runs: FrequencyPoint[][] = [];
  for (const [index, point] of track.entries()) {
    if (index === 0 || point.logHz < track[index - 1].logHz - FALL) runs.push([]);
    runs[runs.length - 1].push(point);
  }
  return runs.filter(({ length }) => length >= MIN.points);
}

function fitSweep(run: readonly FrequencyPoint[], sound: SampleRange): Omit<RecognizedSweep, "isolated"> | undefined {
  const middleOf = ({ start, end }: SampleRange) => (start + end) / 2;
  const lineOf = (points: readonly FrequencyPoint[]) =>
    fitLine(
      points.map(middleOf),
      points.map(({ logHz }) => logHz),
    );
  const rough = lineOf(run.slice(0.2 * run.length, 0.8 * run.length));
  const near = run.filter(
    (point) => Math.abs(point.logHz - rough.intercept - rough.slope * middleOf(point)) < ON_LINE.distance,
  );
  const seen = { start: Math.round(run[0].start), end: Math.round(run[run.length - 1].end) };
  if (near.length < ON_LINE.fraction * run.length || sumOf(near.map(lengthOf)) < 0.7 * lengthOf(seen)) return undefined;
  const { slope, intercept } = lineOf(near);
  if (!(slope * lengthOf(seen) > MIN.octaves * Math.LN2)) return undefined;
  // One or two cycles may pass before the first zero crossing is counted.
  const hidden = HIDDEN_ENDS * lengthOf(seen);
  const start = seen.start - sound.start < hidden + 3 * lengthOf(run[0]) ? sound.start : seen.start;
  const end = sound.end - seen.end < hidden ? sound.end : seen.end;
  const [fromHz, toHz] = [start, end].map((position) => Math.exp(intercept + slope * position));
  return { start, end, fromHz, toHz, timeConstant: 1 / slope };
}

/** Returns whether the frequency moves smoothly and in one direction. */
function glides(track: readonly FrequencyPoint[]): boolean {
  const steps = track.slice(4).map(({ logHz }, index) => logHz - track[index].logHz);
  const rising = steps.filter((step) => step > 0).length;
  return steps.length >= MIN.points && Math.max(rising, steps.length - rising) > 0.9 * steps.length;
}
