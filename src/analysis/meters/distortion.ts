/** Finds the steady tone in each channel, in an analysis of its own, so that the window on display does not matter. */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";
import { makeWindow } from "../../dsp/windows.ts";
import { type Averaging, newestFrameWeight, PLAIN_MEAN, PowerAverage } from "../spectrum/averaging.ts";
import { binCount, hopLength, type SpectrumSettings } from "../spectrum/options.ts";
import { Periodogram } from "../spectrum/periodogram.ts";
import { type Distortion, measureDistortion, NO_STEADY_TONE, strongestBin, TONE_WINDOW } from "./harmonics.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";
import { steadyRange } from "./steady-range.ts";

export interface DistortionOptions {
  readonly averaging?: Averaging;
  /** The band. By default 20 Hz to 20 kHz. */
  readonly fromHz?: number;
  readonly toHz?: number;
}

/** Frames in a row that hold the same tone. */
interface Tone {
  readonly bin: number;
  readonly frameEnergy: number;
  readonly average: PowerAverage;
  energy: number;
}

interface Channel {
  readonly all: SampleLevels;
  latest?: Tone;
  strongest?: Tone;
  /** The strongest steady stretch that fills no frame. */
  short?: { readonly samples: Float32Array; readonly energy: number };
  reading?: Reading<Distortion>;
}

const CYCLES_PER_FRAME = 20;
/** Of the frequency and of the power, from a tone's first frame. */
const MAX_DRIFT = { frequency: 0.012, power: 1.6 };

/** The plain mean is of the one tone that holds most of the energy. A running average is of the latest tone. */
export class DistortionMeter implements Meter<Reading<Distortion>[]> {
  readonly #settings: SpectrumSettings;
  readonly #band: readonly [number, number];
  readonly #minWeight: number;
  readonly #periodogram: Periodogram;
  readonly #window: Float64Array;
  readonly #history: SampleHistory;
  #channels: Channel[];
  #untilFrame: number;

  /** A frame lasts a second or more, which keeps the harmonics of 20 Hz apart. */
  constructor({ sampleRate, channelNames }: AudioFormat, options: DistortionOptions) {
    const { averaging = PLAIN_MEAN, fromHz = 20, toHz = 20000 } = options;
    const seconds = Math.max(1, CYCLES_PER_FRAME / fromHz);
    const size = 2 ** Math.max(10, Math.min(21, Math.ceil(Math.log2(seconds * sampleRate))));
    this.#settings = { sampleRate, size, window: TONE_WINDOW, overlap: 0.875, scale: "density", engine: "simd" };
    this.#band = [fromHz, toHz];
    this.#minWeight = newestFrameWeight(averaging, hopLength(this.#settings) / sampleRate);
    this.#periodogram = new Periodogram(this.#settings);
    this.#window = makeWindow(TONE_WINDOW, size);
    this.#history = new SampleHistory(channelNames.length, size);
    this.#channels = channelNames.map(() => ({ all: new SampleLevels() }));
    this.#untilFrame = size;
  }

  push(block: Block): void {
    for (const [index, { all }] of this.#channels.entries()) all.add(block[index]);
    for (let start = 0; start < block[0].length; ) {
      const count = Math.min(this.#untilFrame, block[0].length - start);
      this.#history.append(block, start, start + count);
      start += count;
      this.#untilFrame -= count;
      if (this.#untilFrame > 0) continue;
      this.#untilFrame = hopLength(this.#settings);
      this.#judgeLatest();
    }
  }

  interrupt(boundary: Boundary): void {
    const { length } = this.#history;
    if (boundary !== "gap" && length > 0 && (length < this.#settings.size || !this.#isRunning)) this.#judgeLatest();
    this.#history.clear();
    this.#untilFrame = this.#settings.size;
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

  #judgeLatest(): void {
    const { size } = this.#settings;
    for (const [index, frame] of this.#history.latest(size).entries()) {
      const channel = this.#channels[index];
      const samples = this.#withoutOffset(frame);
      const periodogram = frame.length === size ? this.#periodogram : new Periodogram(this.#settings, frame.length);
      const power = periodogram.power(samples);
      const { start, end, energy } = steadyRange(samples, size / strongestBin(power));
      channel.reading = undefined;
      if (end - start === size) this.#addFrame(channel, power, energy);
      else {
        channel.latest = undefined;
        // In too few cycles the parts differ by their phase, and the reason should say so.
        const stretch = frame.length < size && end <= start ? samples : samples.subarray(start, Math.max(start, end));
        if (this.#isRunning)
          channel.short = frame.length < size ? { samples: stretch, energy } : { samples: NOTHING, energy };
        else if (energy > (channel.short?.energy ?? -1)) channel.short = { samples: stretch, energy };
      }
    }
  }

  #addFrame(channel: Channel, power: Float32Array, frameEnergy: number): void {
    const bin = strongestBin(power);
    const isSame = (tone?: Tone) =>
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

  #measure({ all, latest, strongest, short }: Channel): Reading<Distortion> {
    const tone = this.#isRunning ? latest : strongest;
    if (!tone && !short) return { reason: "Distortion is being measured." };
    const enough = this.#isRunning ? 0 : (all.sumOfSquares - all.sum ** 2 / all.count) / 2;
    const { sampleRate, size } = this.#settings;
    const read = (density: ArrayLike<number>, { length, noiseBandwidthHz }: Periodogram, frames: number) => {
      const binHz = sampleRate / size;
      const power = Float64Array.from(density, (each) => each * binHz);
      // Frames that overlap this much are worth half as many independent ones.
      const noiseVariance = noiseBandwidthHz / binHz / Math.max(1, frames / 2);
      return measureDistortion({ power, binHz, seconds: length / sampleRate, noiseVariance }, ...this.#band);
    };
    if (tone && tone.energy >= enough) return read(tone.average.power, this.#periodogram, tone.average.weight);
    if (!short || short.samples.length < 2) return { reason: NO_STEADY_TONE };
    const periodogram = new Periodogram(this.#settings, short.samples.length);
    const reading = read(periodogram.power(this.#withoutOffset(short.samples)), periodogram, 1);
    const isWhole = short.samples.length === all.count;
    return short.energy >= enough || (isWhole && !reading.value) ? reading : { reason: NO_STEADY_TONE };
  }

  /** A copy, less the mean under the window. */
  #withoutOffset(samples: Float32Array): Float32Array {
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

const NOTHING = new Float32Array();
