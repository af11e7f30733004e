/**
 * The routing of live sound, block by block. The AudioWorklet and the device thread both run this one class.
 *
 *     input ─────┬─► mix ─► input gain ─► (+) ─► convolver ─┬─► output gain ─► howl guard ─► output
 *                │                         ▲                │
 *     generator ─┼──► (+) ─► reference ────┤                │
 *     playback ──┼─────┘                   │                │
 *                ▼                         ▼                ▼
 *             "input"                 "reference"       "filtered"     (the ring's channels, for the analysis)
 *
 * The graph adds no latency, and allocates nothing after its construction. Whoever plays `output` must put a limiter
 * last: after the resampler of a device, which can raise the peaks, and after a sweep that bypasses the filter.
 */

import { allocateBlock, type Block } from "../../dsp/block.ts";
import { type AudioFormat, defaultChannelNames } from "../../dsp/channels.ts";
import { Convolver } from "../../filter/convolver/convolver.ts";
import type { ConvolverCapacity } from "../../filter/convolver/layout.ts";
import { maxLiveTaps } from "../../filter/filter.ts";
import { RESAMPLING_EXTRA_TAPS } from "../../filter/to-fir.ts";
import { SignalGenerator } from "../../signals/generator.ts";
import type { GeneratorOptions } from "../generator-control.ts";
import { type Input, RING_SECONDS, ROLES } from "../input.ts";
import { CaptureWriter } from "../ring/capture-writer.ts";
import { allocateRing, type RingMemory } from "../ring/ring.ts";
import { Fader } from "./fader.ts";
import { HowlGuard } from "./howl-guard.ts";

/** What the output plays through the filter. In the mode "nothing", the input is still filtered for the analysis. */
export const MONITOR_MODES = ["nothing", "source", "reference"] as const;
export type MonitorMode = (typeof MONITOR_MODES)[number];

/** For each of the filter's inputs, the gain of each input channel. */
type MixMatrix = readonly (readonly number[])[];

export interface SignalGraphConfig {
  readonly sampleRate: number;
  readonly blockFrames: number;
  /** The number of channels that go into the filter. */
  readonly filterInputs: number;
  /** The number of channels that come out of the filter. */
  readonly outputs: number;
  /** If false, there is no convolver, and each channel passes unchanged. */
  readonly hasConvolver: boolean;
  /** The ring gets the input, the filter's output and the reference in that order, as far as it has channels. */
  readonly ring?: RingMemory;
  /** If the input is a file player, its status says which frames belong to the file. */
  readonly playerStatus?: Int32Array;
  readonly generator?: GeneratorOptions;
  /** True for a file or a test signal, which cannot pick up the output. The howl guard is then left out. */
  readonly cannotFeedBack?: boolean;
}

/**
 * A gain falls at once, but rises only after the monitor mode has lasted this long. One gain has therefore closed before
 * the other opens, and a microphone never reaches the speakers between two modes.
 */
const OPEN_AFTER_SECONDS = 0.1;
const WARM_UP_BLOCKS = 500;

/** Returns the size of a convolver that can run any live filter. */
export const liveCapacity = (config: Omit<SignalGraphConfig, "hasConvolver">): ConvolverCapacity => ({
  blockSize: config.blockFrames,
  maxTaps: maxLiveTaps(config.sampleRate) + RESAMPLING_EXTRA_TAPS,
  inputs: config.filterInputs,
  outputs: config.outputs,
  responses: Math.max(4, config.outputs),
  slots: 2,
});

/** Allocates the ring through which a graph with a stereo output feeds the window's analysis. */
export function allocateAnalysisInput({ sampleRate, channelNames, fullScale }: AudioFormat): Input {
  const names = { input: channelNames, filtered: defaultChannelNames(2), reference: ["Reference"] };
  const channels = ROLES.flatMap((role) => names[role].map((name) => ({ name, role })));
  return { ring: allocateRing(channels.length, RING_SECONDS * sampleRate), sampleRate, channels, fullScale };
}

export class SignalGraph {
  /** The caller fills this block before each `process`. */
  readonly input: Block;
  readonly output: Block;
  readonly convolver: Convolver | undefined;
  readonly capture: CaptureWriter | undefined;
  readonly howlGuard: HowlGuard;
  mix: MixMatrix = [];
  monitorMode: MonitorMode;
  readonly #filterInput: Block;
  readonly #filtered: Block;
  readonly #reference: Float32Array;
  readonly #ringChannels: Block;
  readonly #generator: SignalGenerator | undefined;
  readonly #inputFader: Fader;
  readonly #outputFader: Fader;
  readonly #canFeedBack: boolean;
  readonly #openAfterBlocks: number;
  /** The mode of the previous block. It is undefined before the first block. */
  #previousMode: MonitorMode | undefined;
  #blocksUntilOpen = 0;

  constructor(config: SignalGraphConfig, channelCount: number, mode: MonitorMode) {
    const { sampleRate, blockFrames, filterInputs, outputs, ring, playerStatus, generator } = config;
    this.input = allocateBlock(channelCount, blockFrames);
    this.output = allocateBlock(outputs, blockFrames);
    this.#filterInput = allocateBlock(filterInputs, blockFrames);
    this.#filtered = allocateBlock(outputs, blockFrames);
    this.#reference = new Float32Array(blockFrames);
    this.#ringChannels = [...this.input, ...this.#filtered, this.#reference];
    this.monitorMode = mode;
    this.capture = ring && new CaptureWriter(ring, playerStatus);
    this.convolver = config.hasConvolver ? new Convolver(liveCapacity(config)) : undefined;
    this.howlGuard = new HowlGuard(sampleRate, channelCount, outputs);
    this.#generator = generator && new SignalGenerator(sampleRate, generator.parameters, generator.pink);
    this.#inputFader = new Fader(sampleRate);
    this.#outputFader = new Fader(sampleRate);
    this.#canFeedBack = !config.cannotFeedBack;
    this.#openAfterBlocks = Math.ceil((OPEN_AFTER_SECONDS * sampleRate) / blockFrames);

    // Everything runs for a while now, so that it is compiled before the sound starts.
    this.convolver?.warmUp();
    if (generator) SignalGenerator.warmUp(sampleRate, generator.pink);
    if (this.#canFeedBack) HowlGuard.warmUp();
    const silence = allocateBlock(2, 128);
    for (let block = 0; block < WARM_UP_BLOCKS; block++) {
      mixInto(silence, silence, [
        [1, 0.5],
        [0, 1],
      ]);
      add(silence[0], silence[1]);
      this.#inputFader.process(silence, silence, block % 32 < 16, block % 3 > 0);
    }
  }

  /**
   * Processes one block. Only the first `frames` go into the ring, and only an input's last block has fewer than all.
   * `playback` is a file that plays beside a microphone, as the reference of a measurement.
   */
  process(frames: number, playback?: Float32Array): void {
    const { monitorMode: mode, howlGuard } = this;
    const filterInput = this.#filterInput;
    const reference = this.#reference;
    this.#followMode(mode);
    const mayOpen = this.#blocksUntilOpen === 0;

    if (this.#generator) this.#generator.render(reference);
    else reference.fill(0);
    if (playback) add(reference, playback);
    mixInto(filterInput, this.input, this.mix);
    this.#inputFader.process(filterInput, filterInput, mode !== "reference", mayOpen);
    for (let channel = 0; channel < filterInput.length; channel++) add(filterInput[channel], reference);

    if (this.convolver) this.convolver.process(filterInput, this.#filtered);
    else
      for (let channel = 0; channel < this.#filtered.length; channel++)
        this.#filtered[channel].set(filterInput[channel % filterInput.length]);
    this.capture?.write(this.#ringChannels, frames);

    // After a howl, the output stays muted until the mode has changed and the output gain has closed.
    const staysMuted = howlGuard.isTripped && !this.#outputFader.isClosed;
    const playsOutput = mode === "source" || (mode === "reference" && !howlGuard.isTripped);
    this.#outputFader.process(this.#filtered, this.output, playsOutput, mayOpen);
    if (mode === "source" ? this.#canFeedBack : staysMuted) howlGuard.process(this.input, this.output);
    else howlGuard.reset();
  }

  #followMode(mode: MonitorMode): void {
    if (this.#previousMode === undefined) {
      // Before the first sample, there is nothing to fade from.
      this.#inputFader.jump(mode !== "reference");
      this.#outputFader.jump(mode !== "nothing");
    } else if (mode !== this.#previousMode) this.#blocksUntilOpen = this.#openAfterBlocks;
    else if (this.#blocksUntilOpen > 0) this.#blocksUntilOpen--;
    this.#previousMode = mode;
  }
}

function mixInto(output: Block, input: Block, mix: MixMatrix): void {
  for (let row = 0; row < output.length; row++) {
    const sum = output[row].fill(0);
    for (let channel = 0; row < mix.length && channel < input.length; channel++) {
      const gain = mix[row][channel];
      const samples = input[channel];
      if (gain) for (let n = 0; n < sum.length; n++) sum[n] += gain * samples[n];
    }
  }
}

/** Adds `samples` to `sum`. */
export function add(sum: Float32Array, samples: Float32Array): void {
  for (let n = 0; n < sum.length; n++) sum[n] += samples[n];
}
