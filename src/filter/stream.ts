import { allocateBlock, type Block } from "../dsp/block.ts";
import { type BlockFilter, singlePartitionFilter } from "./convolver/single-partition.ts";
import { fixedConvolver } from "./create-convolver.ts";
import type { Routing } from "./routing.ts";

/**
 * Latency does not matter for a file, so the partitions are long: about half the filter's length, within these limits.
 */
const PARTITION_SIZE = { min: 2 ** 12, max: 2 ** 17 };

function partitionedFilter(routing: Routing): BlockFilter {
  const half = routing.responses[0].length / 2;
  const convolver = fixedConvolver(routing, Math.max(PARTITION_SIZE.min, Math.min(PARTITION_SIZE.max, half)));
  const { blockSize } = convolver.memory.layout;
  const [input, output] = [routing.inputs, routing.outputs].map((count) => allocateBlock(count, blockSize));
  return { input, output, process: () => convolver.process(input, output) };
}

/**
 * Yields the full convolution, which has frames + taps − 1 samples. If `skip` is given, that many samples are dropped
 * from the start, and the output is as long as the input. Each block is valid only until the next is requested.
 */
export async function* filterStream(
  blocks: AsyncIterable<Block>,
  routing: Routing,
  skip?: number,
): AsyncGenerator<Block> {
  const taps = routing.responses[0].length;
  const { input, output, process } = singlePartitionFilter(routing) ?? partitionedFilter(routing);
  const blockSize = input[0].length;
  let received = 0;
  let produced = 0;
  const next = (end: number): Block => {
    process();
    const start = produced;
    produced += blockSize;
    return output.map((samples) => samples.subarray(Math.max(0, (skip ?? 0) - start), end - start));
  };

  for await (const block of blocks) {
    for (let start = 0; start < block[0].length; ) {
      const count = Math.min(block[0].length - start, blockSize - (received - produced));
      for (const [channel, samples] of input.entries())
        samples.set(block[channel].subarray(start, start + count), received - produced);
      start += count;
      received += count;
      if (received - produced === blockSize) yield next(received);
    }
  }
  const end = received === 0 ? 0 : received + (skip ?? taps - 1);
  while (produced < end) {
    for (const samples of input) samples.fill(0, Math.max(0, received - produced));
    yield next(end);
  }
}
