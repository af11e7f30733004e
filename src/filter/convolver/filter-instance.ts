/**
 * Runs one filter on the spectra of past input. The convolver has two instances while it crossfades. Each stage's
 * spectral products are transformed back to samples, and overlap-added into a ring buffer of future output. Time is
 * counted in blocks.
 */

import type { Program, RunningProgram } from "../../fft/wasm/program.ts";
import { CATCH_UP_PARTITIONS, type StageHistory } from "./history.ts";
import { type SampleKernels, TILE_SAMPLES } from "./kernels.ts";
import { type ConvolverLayout, NO_PATH, partitionsUsed, slotOffset, TILE_BYTES, tilesOf } from "./layout.ts";

export interface ConvolverContext {
  readonly layout: ConvolverLayout;
  readonly memory: Float32Array;
  readonly control: Int32Array;
  readonly histories: readonly StageHistory[];
  readonly kernels: SampleKernels;
}

/** A stage's progress. A job computes the output for one partition of input, a few tiles at a time. */
interface StageProgress {
  /** The address of the spectrum in which the products are accumulated. */
  readonly sum: number;
  partitions: number;
  job: number;
  tilesDone: number;
}

interface InstanceAddresses {
  readonly sums: readonly number[];
  readonly rings: readonly number[];
  readonly blocks: readonly number[];
}

/** Returns the length of the output ring in blocks. A stage's output ends four partitions after its input starts. */
const ringBlocksOf = ({ stages, blockSize }: ConvolverLayout) =>
  stages.length === 1 ? 2 : (4 * stages[stages.length - 1].size) / blockSize;

export class FilterInstance {
  /** The block that `render` computed, for each output. */
  readonly output: readonly Float32Array[];
  readonly #context: ConvolverContext;
  readonly #slot: number;
  readonly #addresses: InstanceAddresses;
  readonly #progress: StageProgress[];
  readonly #ringBlocks: number;
  #firstAudibleBlock = 0;

  private constructor(
    context: ConvolverContext,
    slot: number,
    addresses: InstanceAddresses,
    running: RunningProgram<32>,
  ) {
    this.#context = context;
    this.#slot = slot;
    this.#addresses = addresses;
    this.#ringBlocks = ringBlocksOf(context.layout);
    this.#progress = addresses.sums.map((sum) => ({ sum, partitions: 0, job: 0, tilesDone: 0 }));
    this.output = addresses.blocks.map((address) => running.floats(address, context.layout.blockSize));
  }

  /** Allocates memory. Returns a function that creates the instance once the program is running. */
  static define(
    program: Program,
    layout: ConvolverLayout,
    slot: number,
  ): (context: ConvolverContext, running: RunningProgram<32>) => FilterInstance {
    const perOutput = (blocks: number) => program.allocateEach(layout.outputs, 4 * blocks * layout.blockSize);
    const sums = layout.stages.map(({ size }) => program.allocate(tilesOf(size) * TILE_BYTES));
    const addresses = { sums, rings: perOutput(ringBlocksOf(layout)), blocks: perOutput(1) };
    return (context, running) => new FilterInstance(context, slot, addresses, running);
  }

  get taps(): number {
    return this.#context.control[slotOffset(this.#context.layout, this.#slot)];
  }

  /**
   * Starts the filter that is in this instance's slot. From `firstAudibleBlock` on, the output is the same as if the
   * filter had always been running.
   */
  start(firstAudibleBlock: number): void {
    const { layout, memory, histories } = this.#context;
    this.#firstAudibleBlock = firstAudibleBlock;
    for (let output = 0; output < layout.outputs; output++) {
      const ring = this.#addresses.rings[output] / 4;
      memory.fill(0, ring, ring + this.#ringBlocks * layout.blockSize);
    }
    for (let index = 0; index < histories.length; index++) {
      const { stage, tiles, blocksPerPartition } = histories[index];
      const progress = this.#progress[index];
      memory.fill(0, progress.sum / 4, (progress.sum + tiles * TILE_BYTES) / 4);
      progress.partitions = partitionsUsed(stage, this.taps);
      progress.job = Math.max(0, Math.floor(firstAudibleBlock / blocksPerPartition) - CATCH_UP_PARTITIONS);
      progress.tilesDone = 0;
    }
  }

  /**
   * Computes one block of output from the input so far. Until the block is complete, the call changes no state and can
   * be repeated.
   */
  render(blockIndex: number, blockComplete: boolean): void {
    const { layout, histories, kernels } = this.#context;
    const { blockSize } = layout;
    const head = histories[0];
    for (let output = 0; output < layout.outputs; output++) {
      this.#multiplyAdd(0, output, blockIndex, 0, head.tiles);
      head.kernels.inverse(this.#progress[0].sum);
      const due = this.#ringAddress(output, blockIndex);
      kernels.add(this.#addresses.blocks[output], due, head.kernels.samples, blockSize / TILE_SAMPLES);
      if (!blockComplete) continue;
      kernels.clear(due);
      this.#overlapAdd(output, blockIndex + 1, head.kernels.samples + 4 * blockSize, 1);
    }
    if (blockComplete) for (let index = 1; index < histories.length; index++) this.#advanceStage(index, blockIndex);
  }

  /**
   * Does just enough of a later stage's work to finish every pending job on time, so that the load is spread evenly.
   */
  #advanceStage(index: number, blockIndex: number): void {
    const { tiles, blocksPerPartition } = this.#context.histories[index];
    const progress = this.#progress[index];
    if (progress.partitions === 0) return;
    const jobTiles = tiles * this.#context.layout.outputs;
    let quota = 0;
    for (let job = progress.job; (job + 1) * blocksPerPartition <= blockIndex + 1; job++) {
      const blocksLeft = Math.max((job + 2) * blocksPerPartition, this.#firstAudibleBlock) - blockIndex;
      quota = Math.max(quota, Math.ceil(((job + 1 - progress.job) * jobTiles - progress.tilesDone) / blocksLeft));
    }
    while (quota > 0) {
      const first = progress.tilesDone % tiles;
      const output = (progress.tilesDone - first) / tiles;
      const count = Math.min(quota, tiles - first);
      this.#multiplyAdd(index, output, progress.job, first, first + count);
      if (first + count === tiles) this.#finishJob(index, output, blockIndex);
      quota -= count;
      progress.tilesDone = (progress.tilesDone + count) % jobTiles;
      if (progress.tilesDone === 0) progress.job++;
    }
  }

  #multiplyAdd(index: number, output: number, newest: number, first: number, end: number): void {
    const { layout, control, histories } = this.#context;
    const { sum, partitions } = this.#progress[index];
    const history = histories[index];
    const paths = slotOffset(layout, this.#slot) + 1 + output * layout.inputs;
    for (let input = 0; input < layout.inputs && partitions > 0; input++) {
      const response = control[paths + input];
      if (response === NO_PATH) continue;
      history.multiplyAdd(sum, input, newest, history.stage.spectra[this.#slot][response], partitions, first, end);
    }
  }

  /**
   * Overlap-adds a finished job into the ring, except for any part that is already in the past. The job's two halves
   * are added separately, because the ring may wrap between them.
   */
  #finishJob(index: number, output: number, blockIndex: number): void {
    const { kernels, blocksPerPartition } = this.#context.histories[index];
    const { sum, job } = this.#progress[index];
    kernels.inverse(sum);
    for (let half = 0; half < 2; half++) {
      const start = (job + 2 + half) * blocksPerPartition;
      const past = Math.max(0, blockIndex + 1 - start);
      const source = kernels.samples + 4 * (half * blocksPerPartition + past) * this.#context.layout.blockSize;
      if (past < blocksPerPartition) this.#overlapAdd(output, start + past, source, blocksPerPartition - past);
    }
  }

  #overlapAdd(output: number, block: number, source: number, blocks: number): void {
    const target = this.#ringAddress(output, block);
    this.#context.kernels.add(target, target, source, (blocks * this.#context.layout.blockSize) / TILE_SAMPLES);
  }

  #ringAddress(output: number, block: number): number {
    return this.#addresses.rings[output] + 4 * (block % this.#ringBlocks) * this.#context.layout.blockSize;
  }
}
