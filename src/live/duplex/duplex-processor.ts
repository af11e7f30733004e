import type { Block } from "../../dsp/block.ts";
import { allocateBlock } from "../../dsp/block.ts";
import { Convolver } from "../../filter/convolver/convolver.ts";
import type { ConvolverCapacity } from "../../filter/convolver/layout.ts";
import { maxLiveTaps } from "../../filter/filter.ts";
import { RESAMPLING_EXTRA_TAPS } from "../../filter/to-fir.ts";
import { SignalGenerator } from "../../signals/generator.ts";
import type { GeneratorOptions } from "../messages.ts";
import { Capture } from "../ring/capture.ts";
import type { RingMemory } from "../ring/ring.ts";
import { HowlGuard } from "./howl-guard.ts";

/**
 * What becomes of each block of a device that the host owns. It is the browser's graph (web-audio/graph.ts) in one
 * piece. Nothing here allocates once it is constructed.
 *
 *     input ──┬───────────────────────────────► ring
 *             └─► mix ─┬─► convolver ─┬─►        ▲
 *     generator ───────┘              └─► gain ─► outlet
 */

export type MonitorMode = "nothing" | "source" | "reference";

export interface DuplexConfig {
  readonly sampleRate: number;
  readonly blockFrames: number;
  /** How many channels go into the filter, and come out. */
  readonly feeds: number;
  readonly outputs: number;
  /** Without it, each channel passes as it is. */
  readonly filtered: boolean;
  /** It gets the input, the filter's output and the generator, as far as it has channels for them. */
  readonly ring?: RingMemory;
  readonly generator?: GeneratorOptions;
}

const FADE_SECONDS = 0.02;

export const liveCapacity = ({
  sampleRate,
  blockFrames,
  feeds,
  outputs,
}: Omit<DuplexConfig, "filtered">): ConvolverCapacity => ({
  blockSize: blockFrames,
  maxTaps: maxLiveTaps(sampleRate) + RESAMPLING_EXTRA_TAPS,
  inputs: feeds,
  outputs,
  responses: Math.max(4, outputs),
  slots: 2,
});

export class DuplexProcessor {
  /** The caller fills this before each `process`. */
  readonly input: Block;
  readonly output: Block;
  readonly convolver: Convolver | undefined;
  readonly capture: Capture | undefined;
  readonly howlGuard: HowlGuard;
  /** For each channel that goes into the filter, the gain of each of the input's. */
  mix: readonly (readonly number[])[] = [];
  hearing: MonitorMode;
  readonly #feed: Block;
  readonly #filtered: Block;
  readonly #reference: Float32Array;
  readonly #all: Block;
  readonly #generator: SignalGenerator | undefined;

  readonly #fadeStep: number;
  #sourceGain: number;
  #outputGain: number;

  constructor(plan: DuplexConfig, channelCount: number, hearing: MonitorMode) {
    const { sampleRate, blockFrames, generator } = plan;
    [this.input, this.#feed, this.#filtered, this.output] = [channelCount, plan.feeds, plan.outputs, plan.outputs].map(
      (count) => allocateBlock(count, blockFrames),
    );
    this.#reference = new Float32Array(blockFrames);
    this.#all = [...this.input, ...this.#filtered, this.#reference];
    this.capture = plan.ring && new Capture({ ring: plan.ring });
    this.convolver = plan.filtered ? new Convolver(liveCapacity(plan)) : undefined;
    this.convolver?.warmUp();
    if (generator) SignalGenerator.warmUp(sampleRate, generator.pink);
    this.#generator = generator && new SignalGenerator(sampleRate, generator.parameters, generator.pink);

    HowlGuard.warmUp();
    this.howlGuard = new HowlGuard(sampleRate, channelCount, plan.outputs);
    this.#fadeStep = blockFrames / (FADE_SECONDS * sampleRate);
    this.hearing = hearing;
    this.#sourceGain = Number(hearing !== "reference");
    this.#outputGain = Number(hearing !== "nothing");
  }

  /** Only the last block of an input has fewer `frames` than it is long. */
  process(frames: number): void {
    const { hearing } = this;
    // One gain closes before the other opens, so that the input never reaches the output in between.
    const source = hearing === "source" || (hearing === "nothing" && this.#outputGain === 0);
    const output = hearing === "source" || (hearing === "reference" && this.#sourceGain === 0);
    this.#generator?.render(this.#reference);
    this.#mixDown();
    this.#sourceGain = this.#fade(this.#feed, this.#feed, this.#sourceGain, source);
    for (let channel = 0; this.#generator && channel < this.#feed.length; channel++) {
      const feed = this.#feed[channel];
      for (let n = 0; n < feed.length; n++) feed[n] += this.#reference[n];
    }
    if (this.convolver) this.convolver.process(this.#feed, this.#filtered);
    else
      for (let channel = 0; channel < this.#filtered.length; channel++)
        this.#filtered[channel].set(this.#feed[channel % this.#feed.length]);
    this.capture?.take(this.#all, frames);

    this.#outputGain = this.#fade(this.#filtered, this.output, this.#outputGain, output);
    // After a howl, the output stays muted until the monitor has been turned off and has faded out.
    if (hearing === "source" || (this.howlGuard.isTripped && this.#sourceGain * this.#outputGain > 0))
      this.howlGuard.process(this.input, this.output);
    else this.howlGuard.reset();
  }

  #mixDown(): void {
    for (let side = 0; side < this.#feed.length; side++) {
      const feed = this.#feed[side].fill(0);
      for (let channel = 0; side < this.mix.length && channel < this.input.length; channel++) {
        const gain = this.mix[side][channel];
        const samples = this.input[channel];
        if (gain) for (let n = 0; n < feed.length; n++) feed[n] += gain * samples[n];
      }
    }
  }

  /** Returns the gain that it has reached. */
  #fade(from: Block, to: Block, gain: number, on: boolean): number {
    const end = Math.max(0, Math.min(1, gain + (on ? this.#fadeStep : -this.#fadeStep)));
    for (let channel = 0; channel < from.length; channel++) {
      const samples = from[channel];
      const slope = (end - gain) / samples.length;
      for (let n = 0; n < samples.length; n++) to[channel][n] = samples[n] * (gain + n * slope);
    }
    return end;
  }
}
