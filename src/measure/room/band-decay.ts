/**
 * Extracts one band's energy decay from an impulse response, cut off at the noise floor and extended by a fitted tail.
 */

import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { type FrequencyRange, type ImpulseResponse, onsetIndex } from "../impulse.ts";
import { sumOf } from "../statistics.ts";
import { bandEnergy } from "./band-filter.ts";
import { lengthBeforeFade } from "./fade.ts";
import { findNoiseCrossing, type NoiseCrossing } from "./noise-crossing.ts";

export interface BandDecay extends NoiseCrossing {
  readonly band: FrequencyRange;
  /** The energy of each sample from the onset to the noise crossing, minus the noise. */
  readonly energy: Float64Array;
  /** The total energy, including the fitted tail. */
  readonly total: number;
  /** How far the integrated decay falls before it meets the noise, in dB. */
  readonly rangeDb: number;
  /** The time by which the band filter delays the energy, in seconds. */
  readonly filterDelay: number;
  /** Returns the energy that arrives before and after this time. */
  split(seconds: number): { early: number; late: number };
}

/** ISO 3382 starts where the response first comes within 20 dB of its peak. */
const ONSET_FRACTION = 0.1;
const MIN_SECONDS = 0.05;
/**
 * If less than this fraction of the filter's output lies between the band's edges, it shows only neighbouring bands.
 */
const MIN_IN_BAND_FRACTION = 0.25;
/** A band may extend beyond the swept range by this factor. */
const EDGE_TOLERANCE = 1.03;
/** The centre time of a third-order Butterworth filter's impulse response, multiplied by its bandwidth. */
const FILTER_DELAY = 0.716;
/** Clarity is read from the filtered response if the filter's delay is less than this fraction of the early time. */
const MAX_DELAY_FRACTION = 0.18;

/** Returns a function that gives the decay of a band, or the reason why the band has none. */
export function bandDecays({ samples: padded, sampleRate, startSeconds, sweptRange: swept }: ImpulseResponse) {
  const samples = padded.subarray(0, padded.findLastIndex((sample) => sample !== 0) + 1);
  const onset = samples.length > 0 ? onsetIndex(samples, ONSET_FRACTION) : 0;
  const size = nextFftSize(Math.max(samples.length, sampleRate));
  // The tail of a swept response falls because the recording ended, which `recordedUntil` accounts for.
  const beforeFade = swept ? samples.length : lengthBeforeFade(samples, sampleRate);
  const powers = powerResponse(samples.subarray(0, size), size);

  return (band: FrequencyRange): BandDecay | string => {
    const { fromHz, toHz } = band;
    if (samples.length === 0) return "the response is silent";
    if (samples.length - onset < MIN_SECONDS * sampleRate) return "the response is too short to hold a decay";
    if (toHz > 0.495 * sampleRate) return "the band reaches half the sample rate";
    if (swept && (fromHz * EDGE_TOLERANCE < swept.fromHz || toHz / EDGE_TOLERANCE > swept.toHz))
      return "the band lies outside what was measured";
    const whole = bandEnergy(samples, band, sampleRate);
    const inBand = (2 * sumOf(powers, (fromHz * size) / sampleRate, (toHz * size) / sampleRate)) / size;
    if (inBand < MIN_IN_BAND_FRACTION * sumOf(whole))
      return "the band holds less sound than leaks in from its neighbours";
    // After the end of a sweep's recording, the impulse response is silent only because nothing was recorded.
    const until = swept && swept.recordedUntil + swept.octaveSeconds * Math.log2(swept.toHz / toHz);
    const recorded = until === undefined ? whole.length : Math.round((until - startSeconds) * sampleRate);
    if (recorded - onset < MIN_SECONDS * sampleRate) return "the recording ends too soon after the sweep";
    const crossing = findNoiseCrossing(whole.subarray(onset, recorded), sampleRate, toHz - fromHz, beforeFade - onset);
    if (!crossing) return "no decay stands out of the noise";
    const { position, noise, tail, tailSamples } = crossing;
    const energy = whole.subarray(onset, onset + position).map((each) => each - noise);
    const widthHz = toHz - fromHz;
    // A band-limited response also rings before its onset.
    const from = Math.max(0, onset - Math.ceil((2 * sampleRate) / widthHz));
    energy[0] += Math.max(0, sumOf(whole, from, onset) - noise * (onset - from));
    const total = sumOf(energy) + tail;
    const filterDelay = FILTER_DELAY / widthHz;
    const split = (seconds: number) => {
      const end = Math.round(seconds * sampleRate);
      if (end >= position) {
        const late = tail * Math.exp((position - end) / tailSamples);
        return { early: total - late, late };
      }
      if (filterDelay < MAX_DELAY_FRACTION * seconds)
        return { early: sumOf(energy, 0, end), late: sumOf(energy, end) + tail };
      // Cutting first and filtering afterwards keeps the delay of a narrow filter out of the ratio.
      const ringing = Math.ceil((8 * sampleRate) / widthHz);
      const between = (first: number, stop: number) =>
        sumOf(bandEnergy(samples.subarray(first, stop), band, sampleRate, ringing)) - noise * (stop - first);
      return { early: between(from, onset + end), late: between(onset + end, onset + position) + tail };
    };
    return { ...crossing, band, energy, total, rangeDb: 10 * Math.log10(total / tail), filterDelay, split };
  };
}
