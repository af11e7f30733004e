/** One array of samples for each channel, all of one length. */
export type Block = readonly Float32Array[];

export const allocateBlock = (channelCount: number, frames: number): Float32Array[] =>
  Array.from({ length: channelCount }, () => new Float32Array(frames));

/** Views of the frames from `start` up to `end`. */
export const sliceBlock = (block: Block, start: number, end?: number): Block =>
  block.map((samples) => samples.subarray(start, end));

/** Whether every sample is zero. Makes no garbage. */
export function isSilent(block: Block): boolean {
  for (let channel = 0; channel < block.length; channel++)
    for (let n = 0; n < block[channel].length; n++) if (block[channel][n] !== 0) return false;
  return true;
}

/** A copy of the blocks, one after the other. */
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
