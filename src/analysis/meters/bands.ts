/**
 * Measures fractional-octave bands from the samples, so that neither the FFT size nor a sound's position in the input
 * matters.
 */

import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { medianDcOffset } from "../../dsp/dc-offset.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import { HALFBAND_DELAY, HALFBAND_TAPS, halfband } from "../../dsp/halfband.ts";
import type { OctaveBand } from "../../dsp/level-curve.ts";
import { SampleHistory } from "../../dsp/sample-history.ts";
import type { ShortFir } from "../../dsp/short-fir.ts";
import type { Corrections } from "../corrections.ts";
import { type Averaging, PLAIN_MEAN } from "../spectrum/averaging.ts";
import { type BandRange, bandCentres, halfBand } from "../spectrum/bands.ts";
import { LIVE_RESOLUTION, planStages, WHOLE_INPUT_RESOLUTION } from "./band-plan.ts";
import { BandStage, constantBlock } from "./band-stage.ts";
import type { Boundary, Meter, Reading } from "./meter.ts";
import { StartBuffer } from "./start-buffer.ts";

export interface BandOptions extends BandRange {
  readonly perOctave: number;
  readonly corrections?: Corrections;
  /** Set this for a live reading. Without it, a reading is ready only at a boundary, and the band edges are sharper. */
  readonly averaging?: Averaging;
}

export interface MeasuredBand extends OctaveBand {
  /** The highest level in any one frame. */
  readonly maximum: number;
}

export type BandReading = Reading<MeasuredBand[]> & { readonly perOctave?: number };

/** If the duration times the band's width is below this, a tone leaks more than 0.3 dB into the neighbouring bands. */
const MIN_WIDTH_CYCLES = 3;
/**
 * The DC offset at each end of the input is estimated over this many cycles of the lowest band, and over at least a
 * second.
 */
const OFFSET_CYCLES = 12;

/**
 * Frames extend beyond the input's ends, so that its first and last samples have full weight. The padding is the
 * input's own DC offset, because a step to zero would read as sound.
 */
export class BandMeter implements Meter<BandReading[]> {
  readonly #format: AudioFormat;
  readonly #options: BandOptions;
  readonly #centres: number[];
  readonly #stages: BandStage[];
  readonly #startBuffer: StartBuffer;
  readonly #tail: SampleHistory;
  readonly #offsetFrames: number;
  /** The decimation filters, indexed by depth and then by channel. Undefined between two runs of samples. */
  #halfbands: ShortFir[][] | undefined;
  #padsStart: boolean;
  #frames = { run: 0, longest: 0 };

  constructor(format: AudioFormat, options: BandOptions) {
    const { sampleRate, channelNames } = format;
    const { perOctave, averaging, corrections = {} } = options;
    const half = halfBand(perOctave);
    this.#format = format;
    this.#options = options;
    this.#centres = bandCentres(perOctave, options, sampleRate / 2);
    const edgesHz = [
      this.#centres[0] / half,
      ...this.#centres.map((centre) => Math.min(sampleRate / 2, centre * half)),
    ];
    this.#stages = planStages(edgesHz, sampleRate, averaging ? LIVE_RESOLUTION : WHOLE_INPUT_RESOLUTION).map(
      (plan) => new BandStage(plan, channelNames.length, averaging ?? PLAIN_MEAN, corrections),
    );
    this.#offsetFrames = Math.ceil(Math.max(1, OFFSET_CYCLES / edgesHz[0] || 0) * sampleRate);
    this.#tail = new SampleHistory(channelNames.length, this.#offsetFrames);
    this.#startBuffer = new StartBuffer(
      this.#offsetFrames,
      (first) => this.#begin(first.map(medianDcOffset)),
      (block) => this.#process(block),
    );
    this.#padsStart = this.#padsAt("gap");
  }

  push(block: Block): void {
    if (this.#padsStart) this.#startBuffer.push(block);
    else {
      if (this.#halfbands === undefined) this.#begin();
      this.#process(block);
    }
  }

  interrupt(boundary: Boundary): void {
    this.#startBuffer.restart();
    this.#padsStart = this.#padsAt(boundary);
    if (this.#padsStart && this.#halfbands) this.#pad(this.#tail.latest(this.#offsetFrames).map(medianDcOffset));
    this.#halfbands = undefined;
    this.#tail.clear();
  }

  reset(): void {
    if (this.#halfbands) this.interrupt("gap");
    for (const stage of this.#stages) stage.reset();
    this.#frames.longest = 0;
  }

  /** A live reading leaves out the low bands until their first frames are complete. */
  read(): BandReading[] {
    const { sampleRate, channelNames } = this.#format;
    const half = halfBand(this.#options.perOctave);
    const minWeight = this.#halfbands ? 0.99 : 0;
    const slots = this.#stages
      .toReversed()
      .flatMap((stage) => stage.plan.edgesHz.slice(1).map((_, band) => ({ stage, band })));
    if (slots.length === 0)
      return channelNames.map(() => ({ reason: "No band lies both in that range and below half the sample rate." }));
    return channelNames.map((_, channel) => ({
      perOctave: this.#options.perOctave,
      reason: this.#stages.every(({ weight }) => weight > minWeight)
        ? undefined
        : "The lowest bands are being measured.",
      value: slots.flatMap(({ stage, band }, index) => {
        const frequency = this.#centres[index];
        const widthCycles = (frequency * (half - 1 / half) * this.#frames.longest) / sampleRate;
        if (!(stage.weight > minWeight)) return [];
        return {
          frequency,
          level: powerToDb(stage.power(channel, band)),
          maximum: powerToDb(stage.maxima[channel][band]),
          ...(widthCycles < MIN_WIDTH_CYCLES && { narrow: true }),
          ...(frequency * half > sampleRate / 2 && { partial: true }),
        };
      }),
    }));
  }

  /**
   * A whole-input mean pads at every boundary, a live cumulative mean at every boundary but a gap, and a running
   * average never.
   */
  #padsAt(boundary: Boundary): boolean {
    const { averaging } = this.#options;
    return averaging === undefined || (averaging.mode === "cumulative" && boundary !== "gap");
  }

  #begin(before?: readonly number[]): void {
    this.#frames.run = 0;
    this.#halfbands = Array.from({ length: this.#stages.at(-1)?.plan.depth ?? 0 }, () =>
      this.#format.channelNames.map((_, channel) => halfband(before?.[channel])),
    );
    // Each decimation halves the delay so far, and adds its own filter's delay.
    for (const stage of this.#stages) stage.begin((HALFBAND_DELAY + 0.5) * (1 - 2 ** -stage.plan.depth), before);
  }

  #process(block: Block): void {
    this.#tail.append(block);
    this.#frames.run += block[0].length;
    this.#frames.longest = Math.max(this.#frames.longest, this.#frames.run);
    this.#pushFrom(0, block);
  }

  /** Feeds the stages at this depth and all deeper ones. `block` must be at this depth's sample rate. */
  #pushFrom(depth: number, block: Block): void {
    for (const stage of this.#stages) if (stage.plan.depth === depth) stage.push(block);
    const halved = this.#halfbands?.[depth]?.map((filter, channel) => filter.push(block[channel]));
    if (halved?.[0].length) this.#pushFrom(depth + 1, halved);
  }

  #pad(after: readonly number[]): void {
    for (const stage of this.#stages) stage.endAt(this.#frames.run / 2 ** stage.plan.depth);
    for (const depth of this.#halfbands?.keys() ?? []) this.#pushFrom(depth, constantBlock(after, HALFBAND_TAPS));
    for (const stage of this.#stages) stage.push(constantBlock(after, stage.plan.size));
  }
}
