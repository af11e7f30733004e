import { cachedRealFft } from "../../dsp/frequency-response.ts";
import { makeWindow } from "../../dsp/windows.ts";
import { squaresOf, sumOf } from "../statistics.ts";

/**
 * Yields the power spectrum of each frame, scaled so that white noise has its variance in every bin. The same array is
 * overwritten for each frame. The window's low sidelobes keep the sweep out of the other bins.
 */
export function* framePowers(signal: ArrayLike<number>, size: number, hop: number): Generator<Float64Array> {
  const { samples, re, im, forward } = cachedRealFft(size);
  const window = makeWindow("blackman-harris", size);
  const scale = 1 / sumOf(squaresOf(window));
  const powers = new Float64Array(re.length);
  for (let start = 0; start + size <= signal.length; start += hop) {
    for (let n = 0; n < size; n++) samples[n] = window[n] * signal[start + n];
    forward();
    for (let bin = 0; bin < powers.length; bin++) powers[bin] = scale * (re[bin] * re[bin] + im[bin] * im[bin]);
    yield powers;
  }
}
