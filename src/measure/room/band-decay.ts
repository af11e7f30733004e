/** One band of an impulse response: its energy from the onset, cut where it meets the noise, with the tail added. */

import { nextFftSize, powerResponse } from "../../dsp/frequency-response.ts";
import { type FrequencyRange, type ImpulseResponse, onsetOf } from "../impulse.ts";
import { sumOf } from "../statistics.ts";
import { bandEnergy } from "./band-filter.ts";
import { type Crossing, crossingOf } from "./noise-crossing.ts";

export interface BandDecay extends Crossing {
  readonly band: FrequencyRange;
  /** Of each sample from the onset to the crossing, less the noise. */
  readonly energy: Float64Array;
  /** With the tail. */
  readonly total: number;
  /** How far the integrated decay falls before it meets the noise, in dB. */
  readonly rangeDb: number;
  /** By which the band filter delays the energy, in seconds. */
  readonly filterDelay: number;
  /** The energy before and after so many seconds. */
  split(seconds: number): { early: number; late: number };
}

/** ISO 3382 starts where the response first comes within 20 dB of its peak. */
const ONSET_SHARE = 0.1;
const MIN_SECONDS = 0.05;
/** With less than this share of the filter's output between its edges, a band shows only its neighbours. */
const MIN_OWN_SHARE = 0.25;
/** A band may reach so far beyond what was measured, as a factor. */
const OVERHANG = 1.03;
/** The centre time of a third-order Butterworth filter's own response, times its bandwidth. */
const FILTER_DELAY = 0.716;
/** Clarity is read from the filtered response while the filter's delay is under this share of the early time. */
const MAX_DELAY_SHARE = 0.18;

/** The result gives a band's decay, or the reason why it has none. */
export function bandDecays({ samples: padded, sampleRate, startSeconds, sweptRange: measured }: ImpulseResponse) {
  const samples = padded.subarray(0, padded.findLastIndex((sample) => sample !== 0) + 1);
  const onset = samples.length > 0 ? onsetOf(samples, ONSET_SHARE) : 0;
  const size = nextFftSize(Math.max(samples.length, sampleRate));
  const powers = powerResponse(samples.subarray(0, size), size);

  return (band: FrequencyRange): BandDecay | string => {
    const { fromHz, toHz } = band;
    if (samples.length === 0) return "the response is silent";
    if (samples.length - onset < MIN_SECONDS * sampleRate) return "the response is too short to hold a decay";
    if (toHz > 0.495 * sampleRate) return "the band reaches half the sample rate";
    if (measured && (fromHz * OVERHANG < measured.fromHz || toHz / OVERHANG > measured.toHz))
      return "the band lies outside what was measured";
    const whole = bandEnergy(samples, band, sampleRate);
    const own = (2 * sumOf(powers, (fromHz * size) / sampleRate, (toHz * size) / sampleRate)) / size;
    if (own < MIN_OWN_SHARE * sumOf(whole)) return "the band holds less sound than leaks in from beside it";
    // After the end of a sweep's recording, the response is silent because nothing was heard.
    const until = measured && measured.recordedUntil + measured.octaveSeconds * Math.log2(measured.toHz / toHz);
    const recorded = until === undefined ? whole.length : Math.round((until - startSeconds) * sampleRate);
    if (recorded - onset < MIN_SECONDS * sampleRate) return "the recording ends too soon after the sweep";
    const crossing = crossingOf(whole.subarray(onset, recorded), sampleRate, toHz - fromHz);
    if (!crossing) return "no decay stands out of the noise";
    const { place, noise, tail, tailSamples } = crossing;
    const energy = whole.subarray(onset, onset + place).map((each) => each - noise);
    const widthHz = toHz - fromHz;
    // A response that was cut to a band rings before its onset too.
    const from = Math.max(0, onset - Math.ceil((2 * sampleRate) / widthHz));
    energy[0] += Math.max(0, sumOf(whole, from, onset) - noise * (onset - from));
    const total = sumOf(energy) + tail;
    const filterDelay = FILTER_DELAY / widthHz;
    const split = (seconds: number) => {
      const end = Math.round(seconds * sampleRate);
      if (end >= place) {
        const late = tail * Math.exp((place - end) / tailSamples);
        return { early: total - late, late };
      }
      if (filterDelay < MAX_DELAY_SHARE * seconds)
        return { early: sumOf(energy, 0, end), late: sumOf(energy, end) + tail };
      // Filtering after the cut keeps a narrow filter's delay out of the ratio.
      const ringing = Math.ceil((8 * sampleRate) / widthHz);
      const between = (first: number, stop: number) =>
        sumOf(bandEnergy(samples.subarray(first, stop), band, sampleRate, ringing)) - noise * (stop - first);
      return { early: between(from, onset + end), late: between(onset + end, onset + place) + tail };
    };
    return { ...crossing, band, energy, total, rangeDb: 10 * Math.log10(total / tail), filterDelay, split };
  };
}
