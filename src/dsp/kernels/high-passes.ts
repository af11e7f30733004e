/** First-order high-passes in a row, each y[n] = x[n] − x[n−1] + pole·y[n−1]. Two channels share a vector of float64. */

import { range } from "../../fft/simd/butterfly.ts";
import { FLOAT32, FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vectors.ts";
import type { Block } from "../block.ts";
import { onDemand, PIECE } from "./on-demand.ts";

const MAX_POLES = 5;

/**
 * Filters one channel or two, with a gain of 1 at half the rate. `state` has a pair of numbers for the latest input,
 * and one for each section's latest output.
 */
export const highPasses = onDemand((program) => {
  const [inputs, outputs] = [0, 1].map(() => [0, 1].map(() => program.allocate(4 * PIECE + VECTOR_BYTES)));
  const [factors, memory] = [0, 1].map(() => program.allocate((MAX_POLES + 1) * VECTOR_BYTES));
  const defineFor = (count: number) =>
    program.define((v) => {
      const [origin, at] = [v.code.cursor(), v.code.cursor()];
      const [latest, [gain, ...poles]] = [memory, factors].map((address) =>
        range(count + 1).map((place) => v.load(origin, address + place * VECTOR_BYTES)),
      );
      v.code.repeatBy(v.code.parameter(0), () => {
        const [left, right] = inputs.map((address) => v.broadcast(at, address));
        const now = [v.apply(FLOAT64.fromFloat32, v.shuffle(left, right, [0, 4, 1, 5]))];
        for (const [n, pole] of poles.entries()) {
          const change = v.apply(FLOAT64.sub, now[n], latest[n]);
          now.push(v.apply(FLOAT64.add, change, v.apply(FLOAT64.mul, pole, latest[n + 1])));
        }
        for (const [n, value] of now.entries()) v.assign(latest[n], value);
        // Each store reaches three samples too far, which the next turns overwrite.
        const pair = v.apply(FLOAT32.fromFloat64, v.apply(FLOAT64.mul, gain, now[count]));
        v.store(at, outputs[0], pair);
        v.store(at, outputs[1], v.shuffle(pair, pair, [1, 1, 3, 3]));
        v.code.advance(at, 4);
      });
      for (const [place, value] of latest.entries()) v.store(origin, memory + place * VECTOR_BYTES, value);
    }, 1);
  const indices = range(MAX_POLES).map((index) => defineFor(index + 1));

  return ({ floats, kernel }) => {
    const [given, made] = [inputs, outputs].map((pair) => pair.map((address) => floats(address, PIECE)));
    const [factorPairs, statePairs] = [factors, memory].map(
      (address) => new Float64Array(given[0].buffer, address, 2 * (MAX_POLES + 1)),
    );
    return (output: Block, input: Block, poles: readonly number[], state: Float64Array): void => {
      const gain = poles.reduce((product, pole) => (product * (1 + pole)) / 2, 1);
      factorPairs.set([gain, ...poles].flatMap((factor) => [factor, factor]));
      statePairs.set(state);
      for (let start = 0; start < input[0].length; start += PIECE) {
        const count = Math.min(PIECE, input[0].length - start);
        for (const [side, copy] of given.entries()) copy.set((input[side] ?? input[0]).subarray(start, start + count));
        kernel(indices[poles.length - 1])(count);
        for (const [side, samples] of output.entries()) samples.set(made[side].subarray(0, count), start);
        // A decay would end in the slow denormal numbers.
        for (let n = 0; n < state.length; n++) if (Math.abs(statePairs[n]) < 1e-30) statePairs[n] = 0;
      }
      state.set(statePairs.subarray(0, state.length));
    };
  };
});
