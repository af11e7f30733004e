/** Planar audio: one array of samples for each channel, all of the same length. */
export type Block = readonly Float32Array[];

export const allocateBlock = (channelCount: number, frames: number): Float32Array[] =>
  Array.from({ length: channelCount }, () => new Float32Array(frames));

/** Returns views of the frames from `start` up to but not including `end`. No sample is copied. */
export const sliceBlock = (block: Block, start: number, end?: number): Block =>
  block.map((samples) => samples.subarray(start, end));

/** Returns whether every sample is zero. It allocates nothing, so the audio thread may call it. */
export function isSilent(block: Block): boolean {
  for (let channel = 0; channel < block.length; channel++)
    for (let n = 0; n < block[channel].length; n++) if (block[channel][n] !== 0) return false;
  return true;
}

/** Copies one or more blocks end to end into a new block. */
export const concatBlocks = (blocks: readonly Block[]): Float32Array[] =>
  blocks[0].map((_, channel) => {
    const joined = new Float32Array(blocks.reduce((sum, [{ length }]) => sum + length, 0));
    let start = 0;
    for (const block of blocks) {
      joined.set(block[channel], start);
      start += block[channel].length;
    }
    return joined;
  });
