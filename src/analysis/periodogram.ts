import { type PowerSpectrumPlan, planPowerSpectrum } from "../fft/power-spectrum.ts";
import { SILENCE_DB } from "./decibels.ts";
import type { SpectrumSettings } from "./options.ts";
import { createPeakFinder, type Peak } from "./peaks.ts";
import { makeWindow, noiseBandwidth } from "./windows.ts";

/** One frame's power spectrum on the chosen scale, and the readings taken from such a spectrum. */
export class Periodogram {
  readonly #plan: PowerSpectrumPlan;
  readonly #hasNyquistBin: boolean;
  /** The strongest tones, strongest first. Their levels are in dBFS on either scale. */
  readonly peaks: (power: ArrayLike<number>, count: number) => Peak[];

  /** A `length` below the size is for input shorter than a frame: it is windowed as it is, and padded. */
  constructor(settings: SpectrumSettings, length = settings.size) {
    const { size, sampleRate, scale, engine } = settings;
    const window = makeWindow(settings.window, length);
    // A sine of amplitude 1 gives a bin of half the window's sum.
    const toneGain = 2 / window.reduce((sum, weight) => sum + weight, 0);
    const bandwidthHz = scale === "density" ? (noiseBandwidth(window) * sampleRate) / length : 1;
    const scaled = new Float64Array(size);
    scaled.set(window.map((weight) => (weight * toneGain) / Math.sqrt(bandwidthHz)));

    // At a power of two, Cooley-Tukey is radix 2 throughout.
    this.#plan = planPowerSpectrum(scaled, SILENCE_DB, engine === "simd" ? "auto" : "cooley-tukey");
    this.#hasNyquistBin = size % 2 === 0;
    this.peaks = createPeakFinder({ ...settings, length, toTonePower: bandwidthHz });
  }

  /** The result is overwritten by the next call of either method. */
  power(frame: Float32Array): Float32Array {
    const { samples, power, transform } = this.#plan;
    samples.set(frame);
    samples.fill(0, frame.length);
    transform();
    // Every other bin also stands for its twin at the negative frequency.
    power[0] /= 2;
    if (this.#hasNyquistBin) power[power.length - 1] /= 2;
    return power;
  }

  /** The result is overwritten by the next call of either method. */
  levels(power: Float32Array | Float64Array): Float32Array {
    if (power !== this.#plan.power) this.#plan.power.set(power);
    this.#plan.toDecibels();
    return this.#plan.levels;
  }
}
