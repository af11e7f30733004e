/**
 * How a convolver cuts its filter into partitions, and where everything lies in its memory. The cut depends
 * only on the longest filter that it has room for, so the spectra of past input serve any filter.
 */

export interface ConvolverCapacity {
  /** The first partition's length: a power of two from 32 up. */
  readonly blockSize: number;
  readonly maxTaps: number;
  readonly inputs: number;
  readonly outputs: number;
  /** How many different impulse responses one filter can have. */
  readonly responses: number;
  /** 2 where the filter can change while it runs. The memory is then shared with the thread that loads it. */
  readonly slots: 1 | 2;
}

/** A run of partitions of one length. */
export interface PartitionStage {
  readonly size: number;
  readonly firstTap: number;
  readonly partitions: number;
  /** For each slot and response, the address of its partitions' spectra. */
  readonly spectra: readonly (readonly number[])[];
}

/** Plain data, which is all that a loader needs. */
export interface ConvolverLayout extends ConvolverCapacity {
  readonly stages: readonly PartitionStage[];
  /** The address of the Int32 words below. */
  readonly control: number;
}

/**
 * The loader counts up `loaded`, and filter n lies in slot n mod slots. The convolver sets `settled` to n once
 * it has let go of filter n − 1. Each slot then has its length in taps, and for each output and input the
 * number of the response between them.
 */
export const CONTROL = { loaded: 0, settled: 1 } as const;
export const NO_PATH = -1;
export const slotOffset = ({ inputs, outputs }: ConvolverCapacity, slot: number): number =>
  2 + slot * (1 + inputs * outputs);

/**
 * Spectra are cut into tiles of 16 bins: four vectors of real parts, then four of imaginary parts. The same
 * tile of all partitions lies in one row, so that the multiply-accumulate reads straight through memory.
 */
export const TILE_BINS = 16;
export const TILE_BYTES = 8 * TILE_BINS;
export const tilesOf = (partitionSize: number): number => partitionSize / TILE_BINS + 1;

const GROWTH = 8;
const MAX_PARTITION_SIZE = 2 ** 17;
/** With more partitions than this, the transforms of one more stage cost less than the products that it saves. */
const MAX_PARTITIONS = 64;

/** A later stage starts at twice its partition's length, which leaves it a whole partition's time for its work. */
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

/** How many of a stage's partitions a filter of this length reaches. */
export function partitionsUsed({ size, firstTap, partitions }: PartitionStage, taps: number): number {
  return Math.max(0, Math.min(partitions, Math.ceil((taps - firstTap) / size)));
}
