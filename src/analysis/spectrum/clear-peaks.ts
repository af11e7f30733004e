/** Finds every tone that stands clear of the spectrum around it, however weak it is beside the strongest tone. */

import { lowerBound } from "../../dsp/curve.ts";
import { amplitudeToDb, dbToPower, powerToDb } from "../../dsp/decibels.ts";
import { makeWindow, noiseBandwidth } from "../../dsp/windows.ts";
import { correctionDb } from "../corrections.ts";
import type { SpectrumSettings } from "./options.ts";
import { LEAKAGE_MARGIN, type Peak, ROUNDING_FLOOR } from "./peaks.ts";
import { modelLobe } from "./window-lobe.ts";

/** A peak is compared with the median level over this many noise bandwidths on each side of its main lobe. */
const FLOOR_BANDWIDTHS = 14;
/** A peak must exceed that median by this many standard deviations of noise, and by at least `MIN_PROMINENCE_DB`. */
const NOISE_DEVIATIONS = 6.5;
const MIN_PROMINENCE_DB = 6;
/** A peak that was clear in the previous spectrum needs only this fraction of the prominence, so it does not flicker. */
const HYSTERESIS = 0.6;
/** The number of peaks on each side whose side lobes could explain a peak. */
const LEAKING_NEIGHBOURS = 8;

/**
 * Returns the clear peaks in ascending order of frequency, with their levels on the tone scale.
 *
 * @param levels The level of each bin, with the corrections.
 * @param averages The effective number of FFT frames in the levels.
 * @param previousHz The ascending frequencies of the clear peaks in the previous spectrum.
 */
export type ClearPeakFinder = (levels: Float32Array, averages: number, previousHz?: readonly number[]) => Peak[];

export function createClearPeakFinder(settings: SpectrumSettings, noiseBandwidthHz: number): ClearPeakFinder {
  const { sampleRate, size, window, overlap, scale, corrections = {} } = settings;
  const binHz = sampleRate / size;
  const lobeBins = Math.ceil(noiseBandwidthHz / binHz - 0.01);
  const floorBins = Math.round((FLOOR_BANDWIDTHS * noiseBandwidthHz) / binHz);
  // The window is shorter than the FFT if the input was, and the noise bandwidth then reveals its length.
  const length = Math.round((noiseBandwidth(makeWindow(window, 512)) * sampleRate) / noiseBandwidthHz);
  const lobe = modelLobe(window, Math.min(size, length), size);
  const toToneDb = scale === "density" ? powerToDb(noiseBandwidthHz) : 0;

  /** The main lobe is fitted to the bins without their corrections. */
  const fitTone = (levels: Float32Array, bin: number) => {
    const [below, own, above] = [bin - 1, bin, bin + 1].map((each) =>
      Math.sqrt(dbToPower(levels[each] - correctionDb(corrections, each * binHz))),
    );
    const { offset, amplitude } = lobe.fit(own, Math.max(below, above), Math.min(below, above));
    return { bin: above > below ? bin + offset : bin - offset, amplitude };
  };

  /** Each side is tested separately, so that neither a slope nor the edge of a band of noise counts as a peak. */
  const standsOut = (levels: Float32Array, bin: number, prominenceDb: number) =>
    isMedianBelow(levels, bin - lobeBins - floorBins, bin - lobeBins, levels[bin] - prominenceDb) &&
    isMedianBelow(levels, bin + lobeBins + 1, bin + lobeBins + floorBins + 1, levels[bin] - prominenceDb);

  return (levels, averages, previousHz = []) => {
    // Overlapping frames share their noise, so they count for less than separate frames.
    const prominenceDb = minProminenceDb(Math.max(1, averages * Math.min(1, 1.5 * (1 - overlap))));
    const wasClear = (hz: number) => previousHz[lowerBound(previousHz, hz - noiseBandwidthHz)] <= hz + noiseBandwidthHz;
    const tones: ReturnType<typeof fitTone>[] = [];
    for (let bin = lobeBins + 1; bin < levels.length - lobeBins - 1; bin++) {
      if (!isHighestWithin(levels, bin, lobeBins) || !standsOut(levels, bin, HYSTERESIS * prominenceDb)) continue;
      if (wasClear(bin * binHz) || standsOut(levels, bin, prominenceDb)) tones.push(fitTone(levels, bin));
    }
    const floor = Math.sqrt(ROUNDING_FLOOR) * tones.reduce((max, { amplitude }) => Math.max(max, amplitude), 0);
    return tones.flatMap((tone, index) => {
      const isLeakageOf = (other: typeof tone) =>
        other.amplitude > tone.amplitude &&
        tone.amplitude < LEAKAGE_MARGIN * other.amplitude * lobe.leakage(Math.abs(tone.bin - other.bin));
      const neighbours = tones.slice(Math.max(0, index - LEAKING_NEIGHBOURS), index + LEAKING_NEIGHBOURS + 1);
      if (tone.amplitude < floor || neighbours.some(isLeakageOf)) return [];
      const frequency = tone.bin * binHz;
      return [{ frequency, level: amplitudeToDb(tone.amplitude) + toToneDb + correctionDb(corrections, frequency) }];
    });
  };
}

/**
 * Returns a height above the median that noise practically never reaches. The mean power of independent frames has a
 * gamma distribution, whose cube root is nearly normal (Wilson and Hilferty, 1931).
 */
function minProminenceDb(independentFrames: number): number {
  const variance = 1 / (9 * independentFrames);
  return Math.max(MIN_PROMINENCE_DB, 3 * powerToDb(1 + (NOISE_DEVIATIONS * Math.sqrt(variance)) / (1 - variance)));
}

/** Of several equal bins, only the first counts as the highest. */
function isHighestWithin(levels: Float32Array, bin: number, distance: number): boolean {
  for (let step = 1; step <= distance; step++)
    if (levels[bin - step] >= levels[bin] || levels[bin + step] > levels[bin]) return false;
  return true;
}

/** Tests the bins from `start` up to `end`, as far as they exist. Counting them is faster than sorting them. */
function isMedianBelow(levels: Float32Array, start: number, end: number, limitDb: number): boolean {
  const first = Math.max(0, start);
  const last = Math.min(levels.length, end) - 1;
  for (let bin = first, above = 0; bin <= last; bin++)
    if (levels[bin] >= limitDb && 2 * ++above > last - first) return false;
  return true;
}
