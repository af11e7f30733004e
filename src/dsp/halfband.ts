/** Halves the sample rate. It is flat to a quarter of the new rate, and aliases there lie 120 dB down. */

import { windowedSinc } from "./kaiser.ts";
import { ShortFir } from "./short-fir.ts";

export const HALFBAND_TAPS = 31;
/** In samples of the input. */
export const HALFBAND_DELAY = (HALFBAND_TAPS - 1) / 2;

const SINC = windowedSinc(HALFBAND_TAPS, 0.25, 120);
const SIDE_TAPS_SUM = SINC.reduce((sum, tap, n) => (n % 2 === 0 ? sum + tap : sum), 0);
/** Apart from the middle one, every other tap is zero. The rest add up to a half, so that an offset passes whole. */
const TAPS = SINC.map((tap, n) => (n === HALFBAND_DELAY ? 0.5 : n % 2 === 0 ? tap / (2 * SIDE_TAPS_SUM) : 0));

/** `before` is the value of every sample before the first. */
export const halfband = (initialValue = 0): ShortFir => new ShortFir(TAPS, 2, initialValue);
