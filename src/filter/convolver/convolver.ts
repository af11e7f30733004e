/**
 * Partitioned overlap-add convolution, after Gardner (1995). It adds no delay, takes input in pieces of any
 * length, and allocates nothing once it is constructed. Filters reach it through a FilterLoader.
 */

import { newProgram } from "../../fft/wasm/support.ts";
import { FilterInstance, type SharedParts } from "./filter-instance.ts";
import { StageHistory } from "./history.ts";
import { defineSampleKernels } from "./kernels.ts";
import { CONTROL, type ConvolverCapacity, type ConvolverLayout, planLayout, slotWords } from "./layout.ts";

/** What a loader needs, on this thread or, with two slots, on another. */
export interface ConvolverMemory {
  readonly layout: ConvolverLayout;
  readonly buffer: ArrayBufferLike;
}

const FADE_SAMPLES = 1024;
/** A new filter gets a block to catch up for each so many taps, so that no block takes much longer than usual. */
const CATCH_UP_TAPS_PER_BLOCK = 16384;

const WARM_UP_TURNS = 16;

export class Convolver {
  readonly memory: ConvolverMemory;
  readonly #shared: SharedParts;
  readonly #voices: readonly FilterInstance[];
  /** For each input, the block that is being filled, and the address of the samples of the longest partition. */
  readonly #arriving: readonly Float32Array[];
  readonly #recent: readonly number[];
  readonly #recentBlocks: number;
  #now = 0;
  #filled = 0;
  /** The number of the newest filter that has been taken up, and the block from which it fades in. */
  #current = 0;
  #fadeFrom = 0;
  #changing = false;

  constructor(capacity: ConvolverCapacity) {
    const program = newProgram(32);
    if (!program) throw new Error("The convolver needs WebAssembly SIMD, which is missing or forbidden here.");
    const layout = planLayout(capacity, (bytes) => program.allocate(bytes));
    const { blockSize, inputs, slots, stages } = layout;
    const longest = stages[stages.length - 1].size;
    const histories = stages.map((stage) => StageHistory.define(program, layout, stage));
    const voices = Array.from({ length: slots }, (_, slot) => FilterInstance.define(program, layout, slot));
    const kernels = defineSampleKernels(program, blockSize);
    const arriving = Array.from({ length: inputs }, () => program.allocate(4 * blockSize));
    this.#recent = arriving.map(() => program.allocate(4 * longest));
    this.#recentBlocks = longest / blockSize;

    const running = program.start(slots > 1);
    if (!running) throw new RangeError("There is not enough memory for this filter. Use fewer taps or channels.");
    const { buffer } = running.floats(0, 0);
    this.memory = { layout, buffer };
    this.#arriving = arriving.map((address) => running.floats(address, blockSize));
    this.#shared = {
      layout,
      memory: new Float32Array(buffer),
      control: new Int32Array(buffer, layout.control, slotWords(layout, slots)),
      histories: histories.map((start) => start(running)),
      kernels: kernels(running),
    };
    this.#voices = voices.map((start) => start(this.#shared, running));
  }

  /**
   * Takes silence through every path, a change of filter included, and starts afresh. By the time that sound
   * runs, the engine has then compiled the code and the system has mapped the memory.
   */
  warmUp(): void {
    const { control, layout } = this.#shared;
    const silence = Array.from(
      { length: Math.max(layout.inputs, layout.outputs) },
      () => new Float32Array(layout.blockSize),
    );
    for (let turn = 0; turn < WARM_UP_TURNS; turn++) {
      control[slotWords(layout, ++control[CONTROL.loaded] % layout.slots)] =
        turn === 1 ? layout.maxTaps : layout.maxTaps >> 4;
      const end = this.#now + this.#recentBlocks;
      while (this.#now < end || this.#changing) this.process(silence, silence);
    }
    this.#now = 0;
  }

  /** The output may be the input. An input with too few channels is silent in the others. */
  process(input: readonly (Float32Array | undefined)[], output: readonly Float32Array[]): void {
    const { blockSize } = this.#shared.layout;
    const { length } = output[0];
    for (let start = 0; start < length; ) {
      const count = Math.min(length - start, blockSize - this.#filled);
      const whole = this.#filled + count === blockSize;
      if (this.#filled === 0) this.#takeUpFilter();
      this.#record(input, start, count, whole);
      const voices = this.#voices;
      voices[this.#current % voices.length].render(this.#now, whole);
      if (this.#changing) voices[(this.#current + 1) % voices.length].render(this.#now, whole);
      this.#emit(output, start, count);
      start += count;
      this.#filled = whole ? 0 : this.#filled + count;
      if (whole) this.#now++;
    }
  }

  #takeUpFilter(): void {
    const { control, layout } = this.#shared;
    if (this.#changing && (this.#now - this.#fadeFrom) * layout.blockSize < FADE_SAMPLES) return;
    if (Atomics.load(control, CONTROL.loaded) === this.#current) {
      if (this.#changing) Atomics.store(control, CONTROL.settled, this.#current);
      this.#changing = false;
      return;
    }
    const voice = this.#voices[++this.#current % layout.slots];
    // Before the first sample there is nothing to fade from.
    this.#changing = this.#now > 0;
    this.#fadeFrom = this.#changing ? this.#now + Math.ceil((voice.taps + 1) / CATCH_UP_TAPS_PER_BLOCK) : 0;
    voice.start(this.#fadeFrom);
    if (!this.#changing) Atomics.store(control, CONTROL.settled, this.#current);
  }

  #record(input: readonly (Float32Array | undefined)[], start: number, count: number, whole: boolean): void {
    const { histories, kernels, layout } = this.#shared;
    const blockBytes = 4 * layout.blockSize;
    for (let channel = 0; channel < layout.inputs; channel++) {
      const source = channel < input.length ? input[channel] : undefined;
      const arriving = this.#arriving[channel];
      if (source?.length === count) arriving.set(source, this.#filled);
      else for (let n = 0; n < count; n++) arriving[this.#filled + n] = source ? source[start + n] : 0;
      if (!whole) arriving.fill(0, this.#filled + count);

      const end = this.#recent[channel] + ((this.#now % this.#recentBlocks) + 1) * blockBytes;
      kernels.clean(end - blockBytes, arriving.byteOffset);
      for (let index = 0; index < (whole ? histories.length : 1); index++) {
        const blocks = histories[index].blocksPerPartition;
        if ((this.#now + 1) % blocks !== 0) break;
        histories[index].record(channel, (this.#now + 1) / blocks - 1, end - blocks * blockBytes);
      }
    }
  }

  #emit(output: readonly Float32Array[], start: number, count: number): void {
    const { blockSize, slots, outputs } = this.#shared.layout;
    const from = this.#filled;
    const faded = (this.#now - this.#fadeFrom) * blockSize + from;
    for (let channel = 0; channel < outputs; channel++) {
      const target = output[channel];
      const fresh = this.#voices[this.#current % slots].output[channel];
      if (this.#changing) {
        const old = this.#voices[(this.#current + 1) % slots].output[channel];
        for (let n = 0; n < count; n++) {
          const share = Math.max(0, Math.min(1, (faded + n) / FADE_SAMPLES));
          target[start + n] = old[from + n] + share * share * (3 - 2 * share) * (fresh[from + n] - old[from + n]);
        }
      } else if (count === blockSize) target.set(fresh, start);
      else for (let n = 0; n < count; n++) target[start + n] = fresh[from + n];
    }
  }
}
