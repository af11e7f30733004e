/**
 * A cascade of first-order high-passes, each y[n] = x[n] − x[n−1] + pole·y[n−1]. Two channels are filtered at once, in
 * the two lanes of a float64 vector.
 */

import { range } from "../../fft/wasm/function-builder.ts";
import { FLOAT32, FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import type { Block } from "../block.ts";
import { CHUNK_SAMPLES, onDemand } from "./on-demand.ts";

const MAX_POLES = 5;

/**
 * Filters one or two channels, with a gain of 1 at half the sample rate. `state` holds pairs of numbers, one number for
 * each channel: first the previous input, then each section's previous output.
 */
export const highPasses = onDemand((program) => {
  const [inputs, outputs] = [0, 1].map(() => program.allocateEach(2, 4 * CHUNK_SAMPLES + VECTOR_BYTES));
  const [factors, stateAddress] = program.allocateEach(2, (MAX_POLES + 1) * VECTOR_BYTES);
  const defineFor = (count: number) =>
    program.define((v, [iterations]) => {
      const [origin, at] = [v.code.cursor(), v.code.cursor()];
      const [previous, [gain, ...poles]] = [stateAddress, factors].map((address) =>
        range(count + 1).map((slot) => v.load(origin, address + slot * VECTOR_BYTES)),
      );
      v.code.repeatBy(iterations, () => {
        const [left, right] = inputs.map((address) => v.broadcast(at, address));
        const current = [v.apply(FLOAT64.fromFloat32, v.shuffle(left, right, [0, 4, 1, 5]))];
        for (const [n, pole] of poles.entries()) {
          const change = v.apply(FLOAT64.sub, current[n], previous[n]);
          current.push(v.apply(FLOAT64.add, change, v.apply(FLOAT64.mul, pole, previous[n + 1])));
        }
        for (const [n, value] of current.entries()) v.assign(previous[n], value);
        // Each store writes three extra samples, which later iterations overwrite.
        const pair = v.apply(FLOAT32.fromFloat64, v.apply(FLOAT64.mul, gain, current[count]));
        v.store(at, outputs[0], pair);
        v.store(at, outputs[1], v.shuffle(pair, pair, [1, 1, 3, 3]));
        v.code.advance(at, 4);
      });
      for (const [slot, value] of previous.entries()) v.store(origin, stateAddress + slot * VECTOR_BYTES, value);
    }, 1);
  const indices = range(MAX_POLES).map((index) => defineFor(index + 1));

  return ({ floats, kernel }) => {
    const [inputChunks, outputChunks] = [inputs, outputs].map((pair) =>
      pair.map((address) => floats(address, CHUNK_SAMPLES)),
    );
    const [factorPairs, statePairs] = [factors, stateAddress].map(
      (address) => new Float64Array(inputChunks[0].buffer, address, 2 * (MAX_POLES + 1)),
    );
    return (output: Block, input: Block, poles: readonly number[], state: Float64Array): void => {
      const gain = poles.reduce((product, pole) => (product * (1 + pole)) / 2, 1);
      factorPairs.set([gain, ...poles].flatMap((factor) => [factor, factor]));
      statePairs.set(state);
      for (let start = 0; start < input[0].length; start += CHUNK_SAMPLES) {
        const count = Math.min(CHUNK_SAMPLES, input[0].length - start);
        for (const [side, copy] of inputChunks.entries())
          copy.set((input[side] ?? input[0]).subarray(start, start + count));
        kernel(indices[poles.length - 1])(count);
        for (const [side, samples] of output.entries()) samples.set(outputChunks[side].subarray(0, count), start);
        // Tiny values are flushed to zero, because a decay would otherwise end in denormal numbers, which are slow.
        for (let n = 0; n < state.length; n++) if (Math.abs(statePairs[n]) < 1e-30) statePairs[n] = 0;
      }
      state.set(statePairs.subarray(0, state.length));
    };
  };
});
