/**
 * A halfband filter that halves the sample rate. Up to a quarter of the new rate, its response is flat and aliases are
 * attenuated by 120 dB.
 */

import { windowedSinc } from "./kaiser.ts";
import { ShortFir } from "./short-fir.ts";

export const HALFBAND_TAPS = 31;
/** The latency, in input samples. */
export const HALFBAND_DELAY = (HALFBAND_TAPS - 1) / 2;

const SINC = windowedSinc(HALFBAND_TAPS, 0.25, 120);
const SIDE_TAPS_SUM = SINC.reduce((sum, tap, n) => (n % 2 === 0 ? sum + tap : sum), 0);
/** Every second tap is zero, except for the centre tap. The side taps sum to ½, so that the gain at DC is exactly 1. */
const TAPS = SINC.map((tap, n) => (n === HALFBAND_DELAY ? 0.5 : n % 2 === 0 ? tap / (2 * SIDE_TAPS_SUM) : 0));

/** `initialValue` is the value assumed for all samples before the first. */
export const halfband = (initialValue = 0): ShortFir => new ShortFir(TAPS, 2, initialValue);
