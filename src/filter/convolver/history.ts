import type { OnStart, Program } from "../../fft/wasm/program.ts";
import { defineStageKernels, type StageKernels } from "./kernels.ts";
import { type ConvolverLayout, type PartitionStage, TILE_BYTES, tilesOf } from "./layout.ts";

/** A newly loaded filter starts this many partitions in the past, in order to catch up on the input. */
export const CATCH_UP_PARTITIONS = 3;

/** One stage's frequency-domain delay line: the spectra of past input. Partition n starts at sample n·size. */
export class StageHistory {
  readonly stage: PartitionStage;
  readonly tiles: number;
  readonly blocksPerPartition: number;
  readonly kernels: StageKernels;
  readonly #depth: number;
  readonly #rows: readonly number[];

  private constructor(stage: PartitionStage, blockSize: number, depth: number, rows: number[], kernels: StageKernels) {
    this.stage = stage;
    this.tiles = tilesOf(stage.size);
    this.blocksPerPartition = stage.size / blockSize;
    this.kernels = kernels;
    this.#depth = depth;
    this.#rows = rows;
  }

  /**
   * Allocates memory and defines the kernels. Returns a function that creates the history once the program is running.
   */
  static define(program: Program, layout: ConvolverLayout, stage: PartitionStage): OnStart<StageHistory> {
    const depth = stage.partitions + (stage.firstTap > 0 ? CATCH_UP_PARTITIONS : 0);
    const rows = program.allocateEach(layout.inputs, depth * tilesOf(stage.size) * TILE_BYTES);
    const kernels = defineStageKernels(program, stage.size, stage.partitions, depth);
    return (running) => new StageHistory(stage, layout.blockSize, depth, rows, kernels(running));
  }

  storeInput(input: number, partition: number, samples: number): void {
    this.kernels.forward(samples, this.#rows[input] + this.#offsetOf(partition));
  }

  /**
   * Adds Σ input[newest − p]·filter[p] to `sum`, for every p below `count`. It covers the tiles from `first` up to
   * `end`.
   */
  multiplyAdd(
    sum: number,
    input: number,
    newest: number,
    filter: number,
    count: number,
    first: number,
    end: number,
  ): void {
    const offset = first * TILE_BYTES;
    const row = this.#rows[input] + offset * this.#depth;
    const filterRow = filter + offset * this.stage.partitions;
    this.kernels.multiplyAdd(sum + offset, row, row + this.#offsetOf(newest), filterRow, count, end - first);
  }

  /**
   * Newer partitions are stored at lower addresses, so that the input and the filter are both read in ascending order.
   */
  #offsetOf(partition: number): number {
    return (this.#depth - 1 - (partition % this.#depth)) * TILE_BYTES;
  }
}
