/** Direct convolution in SIMD, for FIR filters that are too short to gain from an FFT. */

import { range } from "../../fft/wasm/function-builder.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import { CHUNK_SAMPLES, onDemand } from "./on-demand.ts";

export const MAX_SHORT_TAPS = 256;
/** This many accumulators stay in registers during the loop over the taps. With eight, V8 runs out of registers. */
const VECTORS_PER_ITERATION = 6;
const SAMPLES_PER_ITERATION = 4 * VECTORS_PER_ITERATION;

/**
 * Computes output[m] = Σ weights[k]·input[step·m + k], for a step of 1 or 2. The weights are the taps in reverse order,
 * and the input must begin with the past samples that the filter needs. The output may be the same array as the input.
 */
export const runShortFir = onDemand((program) => {
  const capacity = CHUNK_SAMPLES + MAX_SHORT_TAPS + SAMPLES_PER_ITERATION;
  const [inputAddress, even, odd, result] = [2, 1, 1, 1].map((times) => program.allocate(4 * times * capacity));
  const table = program.allocate(4 * MAX_SHORT_TAPS);

  const deinterleave = program.define((v, [iterations]) => {
    const [from, to] = [v.code.cursor(inputAddress), v.code.cursor()];
    v.code.repeatBy(iterations, () => {
      const [a, b] = [0, VECTOR_BYTES].map((offset) => v.load(from, offset));
      v.store(to, even, v.shuffle(a, b, [0, 2, 4, 6]));
      v.store(to, odd, v.shuffle(a, b, [1, 3, 5, 7]));
      v.code.advance(from, 2 * VECTOR_BYTES);
      v.code.advance(to, VECTOR_BYTES);
    });
  }, 1);

  /**
   * Defines the convolution kernel. Its first parameter is the number of iterations. Three more follow for each source:
   * the address of its samples, the address of its first weight, and the number of weights.
   */
  const defineSums = (sourceCount: number) => {
    const parameterCount = 1 + 3 * sourceCount;
    return program.define((v, [iterations, ...rest]) => {
      const { code } = v;
      const sources = range(sourceCount).map((source) => rest.slice(3 * source, 3 * source + 3));
      const at = code.cursor();
      code.repeatBy(iterations, () => {
        const sums = range(VECTORS_PER_ITERATION).map(() => v.constant(0));
        for (const [source, firstWeight, count] of sources) {
          const [samples, weights] = [code.copyOf(source), code.copyOf(firstWeight)];
          code.repeatBy(count, () => {
            const weight = v.broadcast(weights, 0);
            for (const [n, sum] of sums.entries())
              v.assign(sum, v.mulAdd(v.load(samples, n * VECTOR_BYTES), weight, sum));
            code.advance(samples, 4);
            code.advance(weights, 4 * sourceCount);
          });
          code.advance(source, 4 * SAMPLES_PER_ITERATION);
        }
        for (const [n, sum] of sums.entries()) v.store(at, result + n * VECTOR_BYTES, sum);
        code.advance(at, 4 * SAMPLES_PER_ITERATION);
      });
    }, parameterCount);
  };
  const [everySample, everyOther] = [defineSums(1), defineSums(2)];

  return ({ floats, kernel }) => {
    const [inputChunk, results, tableCopy] = [
      floats(inputAddress, 2 * capacity),
      floats(result, capacity),
      floats(table, MAX_SHORT_TAPS),
    ];
    return (output: Float32Array, input: Float32Array, weights: Float32Array, step: 1 | 2 = 1): void => {
      tableCopy.set(weights);
      const sources = (step === 2 ? [even, odd] : [inputAddress]).flatMap((address, phase) => {
        const [first, count] = weightsInUse(weights, phase, step);
        return [address + 4 * first, table + 4 * (phase + step * first), count];
      });
      for (let start = 0; start < output.length; start += CHUNK_SAMPLES) {
        const count = Math.min(CHUNK_SAMPLES, output.length - start);
        const span = step * (count - 1) + weights.length;
        inputChunk.set(input.subarray(step * start, step * start + span));
        if (step === 2) kernel(deinterleave)(Math.ceil((span + 1) / 8));
        kernel(step === 2 ? everyOther : everySample)(Math.ceil(count / SAMPLES_PER_ITERATION), ...sources);
        output.set(results.subarray(0, count), start);
      }
    };
  };
});

/**
 * Returns the range of weights in one polyphase branch, without the zeros at either end. The odd branch of a halfband
 * filter has a single weight that is not zero.
 */
function weightsInUse(weights: Float32Array, phase: number, step: number): [first: number, count: number] {
  let [first, end] = [0, Math.ceil((weights.length - phase) / step)];
  while (end > 1 && weights[phase + step * (end - 1)] === 0) end--;
  while (first < end - 1 && weights[phase + step * first] === 0) first++;
  return [first, end - first];
}
