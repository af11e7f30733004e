import { dbToPower, SILENCE_DB } from "../../dsp/decibels.ts";
import { type BinBandwidth, levelWidthHz } from "../../dsp/level-curve.ts";
import { makeWindow, noiseBandwidth } from "../../dsp/windows.ts";
import type { PowerSpectrumPlan } from "../../fft/plan.ts";
import { planPowerSpectrum } from "../../fft/power-spectrum.ts";
import { correctionDb, hasCorrections } from "../corrections.ts";
import { binFrequencies, type SpectrumSettings } from "./options.ts";
import { createPeakFinder, type Peak } from "./peaks.ts";
import { type PowerMismatch, powerMismatchOf, type SamplePower } from "./power-mismatch.ts";

/** Computes one frame's power spectrum on the chosen scale, and reads levels and peaks from such a spectrum. */
export class Periodogram {
  readonly #plan: PowerSpectrumPlan;
  readonly #hasNyquistBin: boolean;
  readonly #binHz: number;
  /** The corrections at each bin, as factors of power. */
  readonly #gains: Float32Array | undefined;
  /** The frame length in samples. */
  readonly length: number;
  readonly noiseBandwidthHz: number;
  readonly bins: BinBandwidth;
  /** Returns the strongest tones, strongest first. Their levels are those of sines, also on the density scale. */
  readonly peaks: (power: ArrayLike<number>, count?: number) => Peak[];

  /**
   * A `length` below the FFT size is for input shorter than a frame, which is windowed at its own length and padded
   * with zeros.
   */
  constructor(settings: SpectrumSettings, length = settings.size) {
    const { size, sampleRate, scale, engine, corrections = {} } = settings;
    const window = makeWindow(settings.window, length);
    this.length = length;
    this.#binHz = sampleRate / size;
    this.noiseBandwidthHz = (noiseBandwidth(window) * sampleRate) / length;
    this.bins = { noiseBandwidthHz: this.noiseBandwidthHz, density: scale === "density" };
    // A sine of amplitude 1 gives a bin of half the window's sum.
    const toneGain = 2 / window.reduce((sum, weight) => sum + weight, 0);
    const toTonePower = scale === "density" ? this.noiseBandwidthHz : 1;
    const scaled = new Float64Array(size);
    scaled.set(window.map((weight) => (weight * toneGain) / Math.sqrt(toTonePower)));

    // At a power of two, the Cooley-Tukey plan uses radix 2 throughout.
    this.#plan = planPowerSpectrum(scaled, SILENCE_DB, engine === "simd" ? "auto" : "cooley-tukey");
    this.#hasNyquistBin = size % 2 === 0;
    const gainAt = (hz: number) => dbToPower(correctionDb(corrections, hz));
    this.#gains = hasCorrections(corrections) ? Float32Array.from(binFrequencies(settings), gainAt) : undefined;
    this.peaks = createPeakFinder({ ...settings, length, toTonePower, gainAt, gains: this.#gains });
  }

  /**
   * Returns the power in each bin, without the corrections. The next call of `power` or `levels` overwrites the result.
   */
  power(frame: Float32Array): Float32Array {
    const { samples, power, transform } = this.#plan;
    samples.set(frame);
    samples.fill(0, frame.length);
    transform();
    // All bins except these two also include the power at the negative frequency.
    power[0] /= 2;
    if (this.#hasNyquistBin) power[power.length - 1] /= 2;
    return power;
  }

  powerMismatch(power: Float64Array, samples: SamplePower): PowerMismatch | undefined {
    const { noiseBandwidthHz } = this;
    return powerMismatchOf(power, { binHz: this.#binHz, widthHz: levelWidthHz(this.bins), noiseBandwidthHz }, samples);
  }

  /**
   * Returns the level in each bin, with the corrections. The next call of `power` or `levels` overwrites the result.
   */
  levels(power: Float32Array | Float64Array): Float32Array {
    if (power !== this.#plan.power) this.#plan.power.set(power);
    const gains = this.#gains;
    if (gains) for (let bin = 0; bin < gains.length; bin++) this.#plan.power[bin] *= gains[bin];
    this.#plan.toDecibels();
    return this.#plan.levels;
  }
}
