/** Deconvolves a whole recording in one FFT, as H = Y·X* / (|X|² + ε). The resulting impulse responses are circular. */

import { cachedRealFft, nextFftSize } from "../../dsp/frequency-response.ts";
import { type FrequencyRange, ramp } from "../impulse.ts";
import { type ComplexSpectrum, crossCorrelate, powersOf, spectrumOf } from "../spectrum.ts";
import { meanOf, quantile } from "../statistics.ts";
import { frequencyAt, lengthOf, type RecognizedSweep } from "./recognize.ts";

/**
 * The regularization ε inside and outside the swept range, as a fraction of the sweep's power. A much smaller value
 * outside would only raise the noise, and a much larger one would ring.
 */
const EPSILON = { inside: 1e-8, outside: 1e-4 };
/** The swept range ends where the sweep's fades take its power below this fraction. */
const FADED = 1e-3;
/** The start and end frequencies of a recognized sweep are known to within this factor. */
const END_TOLERANCE = 1.002;

export class Deconvolver {
  readonly size: number;
  readonly binHz: number;
  /** The range that the sweep covers. */
  readonly band: FrequencyRange;
  readonly sweep: RecognizedSweep;
  readonly sampleRate: number;
  readonly #x: ComplexSpectrum;
  readonly #powers: Float64Array;
  /** |X|²·f, which is constant along an exponential sweep of steady level. */
  readonly #plateau: number;
  /** 1 / (|X|² + ε). */
  readonly #scales: Float64Array;

  /** `frames` is the length of the recordings. */
  constructor(reference: Float32Array, sweep: RecognizedSweep, sampleRate: number, frames: number) {
    this.size = nextFftSize(1.2 * Math.max(frames, lengthOf(sweep.isolated)));
    this.binHz = sampleRate / this.size;
    this.sweep = sweep;
    this.sampleRate = sampleRate;
    this.#x = spectrumOf(
      reference.subarray(sweep.isolated.start, sweep.isolated.end),
      this.size,
      -sweep.isolated.start,
    );
    this.#powers = powersOf(this.#x);
    const along = Array.from({ length: 31 }, (_, n) =>
      frequencyAt(sweep, sweep.start + ((n + 1) * lengthOf(sweep)) / 32),
    );
    this.#plateau = quantile(
      along.filter((hz) => hz < sampleRate / 2).map((hz) => hz * this.powerAt(hz)),
      0.5,
    );
    const isFaded = (bin: number) => this.#powers[bin] * bin * this.binHz < FADED * this.#plateau;
    let low = Math.ceil(sweep.fromHz / END_TOLERANCE / this.binHz);
    let high = Math.min(this.size / 2 - 1, Math.floor((sweep.toHz * END_TOLERANCE) / this.binHz));
    while (low < high && isFaded(low)) low++;
    while (low < high && isFaded(high)) high--;
    this.band = { fromHz: low * this.binHz, toHz: high * this.binHz };
    this.#scales = scalesOf(this.#powers, low, high, this.#plateau / this.binHz);
  }

  /** Returns |X|², averaged over a few bins. */
  powerAt(hz: number): number {
    const bin = Math.min(this.size / 2, hz / this.binHz);
    return meanOf(this.#powers, bin - 2, bin + 2);
  }

  /** Returns the |X|² of an endless sweep with no fades. */
  idealPowerAt(hz: number): number {
    return this.#plateau / hz;
  }

  /** Returns the impulse response. Harmonic k lies growth·ln k samples before the linear response. */
  deconvolve(y: ComplexSpectrum): Float64Array {
    return crossCorrelate(y, this.#x, this.#scales);
  }

  /** Returns the output of the sweep's matched filter, which peaks at each delay at which the sweep was recorded. */
  correlate(y: ComplexSpectrum): Float64Array {
    return crossCorrelate(y, this.#x);
  }

  /**
   * Returns the impulse responses of the harmonics. The prediction of `linear`, which starts at sample `start`, is
   * subtracted from the recording, and the residual is divided by the analytic sweep (Novak, Lotton and Simon, 2015).
   * The analytic sweep has no end, so harmonics above the end of the real sweep are kept.
   */
  deconvolveResidual(y: ComplexSpectrum, linear: Float64Array, start: number, maxHz: number): Float64Array {
    const { re: hRe, im: hIm } = spectrumOf(linear, this.size, -start);
    const { samples, re, im, inverse } = cachedRealFft(this.size);
    const { timeConstant, fromHz, start: sweepStart } = this.sweep;
    const [{ re: xRe, im: xIm }, { re: yRe, im: yIm }] = [this.#x, y];
    const [binHz, sampleRate, plateau] = [this.binHz, this.sampleRate, this.#plateau];
    re.fill(0);
    im.fill(0);
    for (let bin = 1; bin < re.length && bin * binHz <= maxHz; bin++) {
      const hz = bin * binHz;
      const restRe = yRe[bin] - (hRe[bin] * xRe[bin] - hIm[bin] * xIm[bin]);
      const restIm = yIm[bin] - (hRe[bin] * xIm[bin] + hIm[bin] * xRe[bin]);
      const cycles = (hz / sampleRate) * (sweepStart + timeConstant * (Math.log(hz / fromHz) - 1));
      const gain = (hz < fromHz ? ramp(hz, fromHz / 2, fromHz) : 1) * Math.sqrt(hz / plateau);
      const turn = 2 * Math.PI * (cycles - Math.floor(cycles));
      const cos = gain * Math.cos(turn);
      const sin = gain * Math.sin(turn);
      re[bin] = restRe * cos - restIm * sin;
      im[bin] = restRe * sin + restIm * cos;
    }
    inverse();
    return samples.slice();
  }
}

/**
 * Returns 1 / (|X|² + ε) for each bin. The swept range runs from bin `low` to bin `high`, and its power is `plateau` /
 * bin.
 */
function scalesOf(powers: Float64Array, low: number, high: number, plateau: number): Float64Array {
  const scales = new Float64Array(powers.length);
  for (let bin = 0; bin < scales.length; bin++) {
    const outside = bin < low ? ramp(bin, low, low / 2) : ramp(bin, high, 1.05 * high);
    scales[bin] = 1 / (powers[bin] + ((EPSILON.inside + outside * EPSILON.outside) * plateau) / Math.max(bin, low));
  }
  return scales;
}
