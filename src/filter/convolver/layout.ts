/**
 * Describes how a convolver partitions its filter, and how its memory is laid out. The partitioning depends only on the
 * longest filter that the convolver has room for, so the spectra of past input can be used with any filter.
 */

export interface ConvolverCapacity {
  /** The length of the first partition, which is a power of two and at least 32. */
  readonly blockSize: number;
  readonly maxTaps: number;
  readonly inputs: number;
  readonly outputs: number;
  /** The maximum number of different impulse responses in one filter. */
  readonly responses: number;
  /**
   * The number of filters that the memory holds. It is 2 if the filter can change while it runs, and the memory is then
   * shared with the loader's thread.
   */
  readonly slots: 1 | 2;
}

/** A series of partitions of the same length. */
export interface PartitionStage {
  readonly size: number;
  readonly firstTap: number;
  readonly partitions: number;
  /** For each slot and response, the address of its partitions' spectra. */
  readonly spectra: readonly (readonly number[])[];
}

/** The layout is plain data, so it can be sent to a loader on another thread. */
export interface ConvolverLayout extends ConvolverCapacity {
  readonly stages: readonly PartitionStage[];
  /** The address of the Int32 control words that CONTROL describes. */
  readonly control: number;
}

/**
 * The indices of the control words. The loader increments `loaded` for each filter, and filter n is stored in slot n
 * mod slots. The convolver sets `settled` to n once it has stopped using filter n − 1. The words of the slots follow.
 * Each slot has its filter's length in taps, and then, for each output and input, the index of the impulse response
 * between them.
 */
export const CONTROL = { loaded: 0, settled: 1 } as const;
export const NO_PATH = -1;
/** Returns the index of a slot's first control word. */
export const slotOffset = ({ inputs, outputs }: ConvolverCapacity, slot: number): number =>
  2 + slot * (1 + inputs * outputs);

/**
 * Spectra are divided into tiles of 16 bins: four vectors of real parts, then four of imaginary parts. One row holds
 * the same tile of every partition, so that the multiply-accumulate reads memory sequentially.
 */
export const TILE_BINS = 16;
export const TILE_BYTES = 8 * TILE_BINS;
export const tilesOf = (partitionSize: number): number => partitionSize / TILE_BINS + 1;

const GROWTH = 8;
const MAX_PARTITION_SIZE = 2 ** 17;
/** With more partitions than this in a stage, adding another stage saves more in products than it costs in FFTs. */
const MAX_PARTITIONS = 64;

/**
 * Each stage's partitions are eight times as long as those of the stage before. A later stage starts at twice its
 * partition length, which gives it the duration of a whole partition to do its work.
 */
export function planLayout(capacity: ConvolverCapacity, allocate: (bytes: number) => number): ConvolverLayout {
  const { blockSize, maxTaps, slots, responses } = capacity;
  const stages: PartitionStage[] = [];
  for (let size = blockSize, firstTap = 0; firstTap < maxTaps; size *= GROWTH) {
    const isLast = maxTaps <= MAX_PARTITIONS * size || size * GROWTH > MAX_PARTITION_SIZE;
    const partitions = Math.ceil(((isLast ? maxTaps : 2 * size * GROWTH) - firstTap) / size);
    const row = () => Array.from({ length: responses }, () => allocate(partitions * tilesOf(size) * TILE_BYTES));
    stages.push({ size, firstTap, partitions, spectra: Array.from({ length: slots }, row) });
    firstTap += partitions * size;
  }
  return { ...capacity, stages, control: allocate(4 * slotOffset(capacity, slots)) };
}

/** Returns how many of a stage's partitions a filter of this length uses. */
export function partitionsUsed({ size, firstTap, partitions }: PartitionStage, taps: number): number {
  return Math.max(0, Math.min(partitions, Math.ceil((taps - firstTap) / size)));
}
