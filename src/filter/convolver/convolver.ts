/**
 * Non-uniformly partitioned overlap-add convolution, after Gardner (1995). The convolver adds no latency, accepts input
 * of any length, and allocates nothing after construction. A FilterLoader writes filters into its memory.
 */

import { allocateBlock } from "../../dsp/block.ts";
import { newProgram } from "../../fft/wasm/compile.ts";
import { type ConvolverContext, FilterInstance } from "./filter-instance.ts";
import { StageHistory } from "./history.ts";
import { defineSampleKernels } from "./kernels.ts";
import { CONTROL, type ConvolverCapacity, type ConvolverLayout, planLayout, slotOffset } from "./layout.ts";

/** What a FilterLoader needs. If the convolver has two slots, the loader may run on another thread. */
export interface ConvolverMemory {
  readonly layout: ConvolverLayout;
  readonly buffer: ArrayBufferLike;
}

const CROSSFADE_SAMPLES = 1024;
/**
 * Before a new filter fades in, it gets one block to catch up on past input for each this many taps, so that no block
 * takes much longer than usual.
 */
const CATCH_UP_TAPS_PER_BLOCK = 16384;

const WARM_UP_ITERATIONS = 16;

export class Convolver {
  readonly memory: ConvolverMemory;
  readonly #context: ConvolverContext;
  readonly #instances: readonly FilterInstance[];
  /**
   * For each input: the block that is being filled, and the address of a ring buffer as long as the longest partition.
   */
  readonly #incoming: readonly Float32Array[];
  readonly #inputRings: readonly number[];
  readonly #inputRingBlocks: number;
  #blockIndex = 0;
  #filled = 0;
  /** The serial number of the newest filter in use, and the block at which its crossfade starts. */
  #currentFilter = 0;
  #fadeStartBlock = 0;
  #crossfading = false;

  constructor(capacity: ConvolverCapacity) {
    const program = newProgram(32);
    if (!program) throw new Error("The convolver needs WebAssembly SIMD, which is missing or forbidden here.");
    const layout = planLayout(capacity, (bytes) => program.allocate(bytes));
    const { blockSize, inputs, slots, stages } = layout;
    const longest = stages[stages.length - 1].size;
    const histories = stages.map((stage) => StageHistory.define(program, layout, stage));
    const instances = Array.from({ length: slots }, (_, slot) => FilterInstance.define(program, layout, slot));
    const kernels = defineSampleKernels(program, blockSize);
    const incoming = program.allocateEach(inputs, 4 * blockSize);
    this.#inputRings = program.allocateEach(inputs, 4 * longest);
    this.#inputRingBlocks = longest / blockSize;

    const running = program.start(slots > 1);
    if (!running) throw new RangeError("There is not enough memory for this filter. Use fewer taps or channels.");
    const { buffer } = running.floats(0, 0);
    this.memory = { layout, buffer };
    this.#incoming = incoming.map((address) => running.floats(address, blockSize));
    this.#context = {
      layout,
      memory: new Float32Array(buffer),
      control: new Int32Array(buffer, layout.control, slotOffset(layout, slots)),
      histories: histories.map((start) => start(running)),
      kernels: kernels(running),
    };
    this.#instances = instances.map((start) => start(this.#context, running));
  }

  /**
   * Runs silence through every code path, including a change of filter, and then resets the block count. When real
   * audio starts, the JavaScript engine has already compiled the code and the operating system has mapped the memory.
   */
  warmUp(): void {
    const { control, layout } = this.#context;
    const silence = allocateBlock(Math.max(layout.inputs, layout.outputs), layout.blockSize);
    for (let iteration = 0; iteration < WARM_UP_ITERATIONS; iteration++) {
      control[slotOffset(layout, ++control[CONTROL.loaded] % layout.slots)] =
        iteration === 1 ? layout.maxTaps : layout.maxTaps >> 4;
      const end = this.#blockIndex + this.#inputRingBlocks;
      while (this.#blockIndex < end || this.#crossfading) this.process(silence, silence);
    }
    this.#blockIndex = 0;
  }

  /** The output may be the same arrays as the input. Missing input channels count as silence. */
  process(input: readonly (Float32Array | undefined)[], output: readonly Float32Array[]): void {
    const { blockSize } = this.#context.layout;
    const { length } = output[0];
    for (let start = 0; start < length; ) {
      const count = Math.min(length - start, blockSize - this.#filled);
      const blockComplete = this.#filled + count === blockSize;
      if (this.#filled === 0) this.#pollNewFilter();
      this.#storeInput(input, start, count);
      const instances = this.#instances;
      instances[this.#currentFilter % instances.length].render(this.#blockIndex, blockComplete);
      if (this.#crossfading)
        instances[(this.#currentFilter + 1) % instances.length].render(this.#blockIndex, blockComplete);
      this.#writeOutput(output, start, count);
      start += count;
      this.#filled = blockComplete ? 0 : this.#filled + count;
      if (blockComplete) this.#blockIndex++;
    }
  }

  #pollNewFilter(): void {
    const { control, layout } = this.#context;
    if (this.#crossfading && (this.#blockIndex - this.#fadeStartBlock) * layout.blockSize < CROSSFADE_SAMPLES) return;
    if (Atomics.load(control, CONTROL.loaded) === this.#currentFilter) {
      if (this.#crossfading) Atomics.store(control, CONTROL.settled, this.#currentFilter);
      this.#crossfading = false;
      return;
    }
    const instance = this.#instances[++this.#currentFilter % layout.slots];
    // Before the first sample there is no earlier filter to crossfade from.
    this.#crossfading = this.#blockIndex > 0;
    const catchUpBlocks = Math.ceil((instance.taps + 1) / CATCH_UP_TAPS_PER_BLOCK);
    this.#fadeStartBlock = this.#crossfading ? this.#blockIndex + catchUpBlocks : 0;
    instance.start(this.#fadeStartBlock);
    if (!this.#crossfading) Atomics.store(control, CONTROL.settled, this.#currentFilter);
  }

  #storeInput(input: readonly (Float32Array | undefined)[], start: number, count: number): void {
    const { histories, kernels, layout } = this.#context;
    const blockComplete = this.#filled + count === layout.blockSize;
    const blockBytes = 4 * layout.blockSize;
    for (let channel = 0; channel < layout.inputs; channel++) {
      const source = channel < input.length ? input[channel] : undefined;
      const incoming = this.#incoming[channel];
      if (source?.length === count) incoming.set(source, this.#filled);
      else for (let n = 0; n < count; n++) incoming[this.#filled + n] = source ? source[start + n] : 0;
      if (!blockComplete) incoming.fill(0, this.#filled + count);

      const end = this.#inputRings[channel] + ((this.#blockIndex % this.#inputRingBlocks) + 1) * blockBytes;
      kernels.sanitize(end - blockBytes, incoming.byteOffset);
      for (let index = 0; index < (blockComplete ? histories.length : 1); index++) {
        const blocks = histories[index].blocksPerPartition;
        if ((this.#blockIndex + 1) % blocks !== 0) break;
        histories[index].storeInput(channel, (this.#blockIndex + 1) / blocks - 1, end - blocks * blockBytes);
      }
    }
  }

  #writeOutput(output: readonly Float32Array[], start: number, count: number): void {
    const { blockSize, slots, outputs } = this.#context.layout;
    const from = this.#filled;
    const faded = (this.#blockIndex - this.#fadeStartBlock) * blockSize + from;
    for (let channel = 0; channel < outputs; channel++) {
      const target = output[channel];
      const newOutput = this.#instances[this.#currentFilter % slots].output[channel];
      if (this.#crossfading) {
        const oldOutput = this.#instances[(this.#currentFilter + 1) % slots].output[channel];
        for (let n = 0; n < count; n++) {
          const fraction = Math.max(0, Math.min(1, (faded + n) / CROSSFADE_SAMPLES));
          const smoothstep = fraction * fraction * (3 - 2 * fraction);
          target[start + n] = oldOutput[from + n] + smoothstep * (newOutput[from + n] - oldOutput[from + n]);
        }
      } else if (count === blockSize) target.set(newOutput, start);
      else for (let n = 0; n < count; n++) target[start + n] = newOutput[from + n];
    }
  }
}
