/**
 * Finds the steady tone in each channel and measures its distortion. The meter runs its own FFT, so the displayed
 * window does not matter.
 */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";
import { makeWindow } from "../../dsp/windows.ts";
import { type Averaging, newestFrameWeight, PLAIN_MEAN, PowerAverage } from "../spectrum/averaging.ts";
import { Framer } from "../spectrum/framer.ts";
import { binCount, hopLength, type SpectrumSettings } from "../spectrum/options.ts";
import { Periodogram } from "../spectrum/periodogram.ts";
import { type Distortion, measureDistortion, NO_STEADY_TONE, strongestBin, TONE_WINDOW } from "./harmonics.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";
import { steadyRange } from "./steady-range.ts";

export interface DistortionOptions {
  readonly averaging?: Averaging;
  /** The measurement band. The default is 20 Hz to 20 kHz. */
  readonly fromHz?: number;
  readonly toHz?: number;
}

/** The average of consecutive frames that hold the same tone. */
interface AveragedTone {
  readonly bin: number;
  readonly frameEnergy: number;
  readonly average: PowerAverage;
  energy: number;
}

interface ChannelState {
  readonly all: SampleLevels;
  latest?: AveragedTone;
  strongest?: AveragedTone;
  /** The strongest steady part that is shorter than a frame. */
  short?: { readonly samples: Float32Array; readonly energy: number };
  reading?: Reading<Distortion>;
}

const CYCLES_PER_FRAME = 20;
/** The frames overlap, so it takes this many to reduce the variance of noise as much as one independent frame does. */
const CORRELATED_FRAMES = 2.25;
/** How far a frame may differ from a tone's first frame: as a fraction of the frequency, and as a factor of power. */
const MAX_DRIFT = { frequency: 0.012, power: 1.6 };

/**
 * A cumulative reading measures the one tone that holds most of the energy. A running average measures the latest tone.
 */
export class DistortionMeter implements Meter<Reading<Distortion>[]> {
  readonly #settings: SpectrumSettings;
  readonly #band: readonly [number, number];
  readonly #minWeight: number;
  readonly #periodogram: Periodogram;
  readonly #window: Float64Array;
  readonly #framer: Framer;
  #channels: ChannelState[];

  /** A frame lasts at least a second, which resolves the harmonics of 20 Hz. */
  constructor({ sampleRate, channelNames }: AudioFormat, options: DistortionOptions) {
    const { averaging = PLAIN_MEAN, fromHz = 20, toHz = 20000 } = options;
    const seconds = Math.max(1, CYCLES_PER_FRAME / fromHz);
    const size = 2 ** Math.max(10, Math.min(21, Math.ceil(Math.log2(seconds * sampleRate))));
    this.#settings = { sampleRate, size, window: TONE_WINDOW, overlap: 0.875, scale: "density", engine: "simd" };
    this.#band = [fromHz, toHz];
    this.#minWeight = newestFrameWeight(averaging, hopLength(this.#settings) / sampleRate);
    this.#periodogram = new Periodogram(this.#settings);
    this.#window = makeWindow(TONE_WINDOW, size);
    this.#framer = new Framer(channelNames.length, size, hopLength(this.#settings));
    this.#channels = channelNames.map(() => ({ all: new SampleLevels() }));
  }

  push(block: Block): void {
    for (const [index, { all }] of this.#channels.entries()) all.add(block[index]);
    this.#framer.push(block, (frame) => this.#classify(frame));
  }

  interrupt(boundary: Boundary): void {
    const latest = this.#framer.history.latest(this.#settings.size);
    const { length } = latest[0];
    if (boundary !== "gap" && length > 0 && (length < this.#settings.size || !this.#isRunning)) this.#classify(latest);
    this.#framer.restart();
  }

  reset(): void {
    this.interrupt("gap");
    this.#channels = this.#channels.map(() => ({ all: new SampleLevels() }));
  }

  read(): Reading<Distortion>[] {
    return this.#channels.map((channel) => {
      channel.reading ??= this.#measure(channel);
      return channel.reading;
    });
  }

  get #isRunning(): boolean {
    return this.#minWeight > 0;
  }

  /** Adds each channel's frame to its tone if the whole frame is steady, and otherwise keeps its steady part. */
  #classify(frames: Block): void {
    const { size } = this.#settings;
    for (const [index, frame] of frames.entries()) {
      const channel = this.#channels[index];
      const samples = this.#removeDc(frame);
      const periodogram = frame.length === size ? this.#periodogram : new Periodogram(this.#settings, frame.length);
      const power = periodogram.power(samples);
      const { start, end, energy } = steadyRange(samples, size / strongestBin(power));
      channel.reading = undefined;
      if (end - start === size) this.#addFrame(channel, power, energy);
      else {
        channel.latest = undefined;
        // With too few cycles, the parts differ only by their phase. Keeping all samples lets the reason say that the
        // tone is too short.
        const steadyPart =
          frame.length < size && end <= start ? samples : samples.subarray(start, Math.max(start, end));
        if (this.#isRunning)
          channel.short = frame.length < size ? { samples: steadyPart, energy } : { samples: NO_SAMPLES, energy };
        else if (energy > (channel.short?.energy ?? -1)) channel.short = { samples: steadyPart, energy };
      }
    }
  }

  #addFrame(channel: ChannelState, power: Float32Array, frameEnergy: number): void {
    const bin = strongestBin(power);
    const isSame = (tone?: AveragedTone) =>
      tone &&
      Math.abs(bin - tone.bin) <= 2 + MAX_DRIFT.frequency * bin &&
      Math.abs(Math.log(frameEnergy / tone.frameEnergy)) <= Math.log(MAX_DRIFT.power);
    const resumed = !this.#isRunning && isSame(channel.strongest) ? channel.strongest : undefined;
    const tone = (isSame(channel.latest) ? channel.latest : resumed) ?? {
      bin,
      frameEnergy,
      energy: 0,
      average: new PowerAverage(binCount(this.#settings.size), this.#minWeight),
    };
    tone.average.add(power);
    tone.energy += tone === channel.latest ? (1 - this.#settings.overlap) * frameEnergy : frameEnergy;
    channel.latest = tone;
    if (tone.energy >= (channel.strongest?.energy ?? 0)) channel.strongest = tone;
  }

  #measure({ all, latest, strongest, short }: ChannelState): Reading<Distortion> {
    const tone = this.#isRunning ? latest : strongest;
    if (!tone && !short) return { reason: "Distortion is being measured." };
    const minEnergy = this.#isRunning ? 0 : (all.sumOfSquares - all.sum ** 2 / all.count) / 2;
    const { sampleRate, size } = this.#settings;
    const read = (density: ArrayLike<number>, { length, noiseBandwidthHz }: Periodogram, frames: number) => {
      const binHz = sampleRate / size;
      const power = Float64Array.from(density, (each) => each * binHz);
      // For a window of nearly Gaussian shape, the powers of √2 noise bandwidths of bins vary together.
      const noiseVariance = (Math.SQRT2 * noiseBandwidthHz) / binHz / Math.max(1, frames / CORRELATED_FRAMES);
      return measureDistortion({ power, binHz, seconds: length / sampleRate, noiseVariance }, ...this.#band);
    };
    if (tone && tone.energy >= minEnergy) return read(tone.average.power, this.#periodogram, tone.average.weight);
    if (!short || short.samples.length < 2) return { reason: NO_STEADY_TONE };
    const periodogram = new Periodogram(this.#settings, short.samples.length);
    const reading = read(periodogram.power(this.#removeDc(short.samples)), periodogram, 1);
    const isWhole = short.samples.length === all.count;
    return short.energy >= minEnergy || (isWhole && !reading.value) ? reading : { reason: NO_STEADY_TONE };
  }

  /** Returns a copy with its window-weighted mean subtracted. */
  #removeDc(samples: Float32Array): Float32Array {
    const window = samples.length === this.#window.length ? this.#window : makeWindow(TONE_WINDOW, samples.length);
    let [sum, weights] = [0, 0];
    for (let n = 0; n < samples.length; n++) {
      sum += window[n] * samples[n];
      weights += window[n];
    }
    const copy = new Float32Array(samples.length);
    for (let n = 0; n < copy.length; n++) copy[n] = samples[n] - sum / weights;
    return copy;
  }
}

const NO_SAMPLES = new Float32Array();
