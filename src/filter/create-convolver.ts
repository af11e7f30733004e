import { InputError } from "../input-error.ts";
import { Convolver } from "./convolver/convolver.ts";
import { FilterLoader } from "./convolver/loader.ts";
import { MAX_TAPS } from "./filter.ts";
import { createRouting, type Routing } from "./routing.ts";

export interface BlockConvolver {
  /**
   * Filters the next samples with no added latency, and allocates nothing. Both arrays must have the same length, and
   * may be the same array. Any length works, but the block size is fastest. A sample that is not finite counts as zero.
   */
  process(input: Float32Array, output: Float32Array): void;
}

const BLOCK_SIZES = { min: 32, max: 2 ** 17 };

/** V8 optimises the code only after several thousand blocks. */
const WARM_UP_SAMPLES = 2 ** 19;

/**
 * Creates a convolver for one channel, which is ready for real-time use when it is returned. `blockSize` is the length
 * that `process` will usually be given.
 */
export function createConvolver(
  taps: ArrayLike<number>,
  { blockSize = 128 }: { blockSize?: number } = {},
): BlockConvolver {
  if (!(taps?.length >= 1 && taps.length <= MAX_TAPS)) {
    throw new InputError(`A filter of ${taps?.length} taps is not possible. Give an array of 1 to ${MAX_TAPS} taps.`);
  }
  const response = new Float32Array(taps);
  const invalidIndex = response.findIndex((tap) => !Number.isFinite(tap));
  if (invalidIndex >= 0)
    throw new InputError(`Tap ${invalidIndex} is ${taps[invalidIndex]}. Every tap must be a finite number.`);
  if (!Number.isInteger(blockSize) || blockSize < 1) {
    throw new InputError(`${blockSize} is not a block size. Use a whole number from 1 up.`);
  }

  const convolver = fixedConvolver(createRouting([response], 1), blockSize);
  warmUp(convolver, response.length);
  const [inputs, outputs]: Float32Array[][] = [[], []];
  return {
    process(input, output) {
      if (input?.length !== output?.length) {
        throw new InputError(
          `The input has ${input?.length} samples and the output ${output?.length}. Make them equal.`,
        );
      }
      inputs[0] = input;
      outputs[0] = output;
      convolver.process(inputs, outputs);
    },
  };
}

/** Processes silence, which does not affect later output, so that the code is compiled and all the memory is mapped. */
function warmUp(convolver: Convolver, taps: number): void {
  const silence = [new Float32Array(convolver.memory.layout.blockSize)];
  for (let done = 0; done < Math.max(WARM_UP_SAMPLES, 1.5 * taps); done += silence[0].length)
    convolver.process(silence, silence);
}

/** Creates a convolver whose filter never changes. `blockSize` is rounded up to a power of two within BLOCK_SIZES. */
export function fixedConvolver(routing: Routing, blockSize: number): Convolver {
  const { inputs, outputs, responses } = routing;
  const convolver = new Convolver({
    blockSize: Math.max(BLOCK_SIZES.min, Math.min(BLOCK_SIZES.max, 2 ** Math.ceil(Math.log2(blockSize)))),
    maxTaps: responses[0].length,
    inputs,
    outputs,
    responses: responses.length,
    slots: 1,
  });
  new FilterLoader(convolver.memory).load(routing);
  return convolver;
}
