import { FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import { CHUNK_SAMPLES, onDemand } from "./on-demand.ts";

const SAMPLES_PER_ITERATION = 8;
/** For fewer samples than this, the plain loop is faster than the kernel. */
const MIN_KERNEL_SAMPLES = 128;

/** Returns the dot product Σ weights[n]·values[first + n], accumulated in float64. */
export function dot(weights: Float32Array, values: Float32Array, first: number): number {
  const simdCount = weights.length < MIN_KERNEL_SAMPLES ? 0 : weights.length - (weights.length % SAMPLES_PER_ITERATION);
  let sum = simdCount > 0 ? simdDot(weights, values, first, simdCount) : 0;
  for (let n = simdCount; n < weights.length; n++) sum += weights[n] * values[first + n];
  return sum;
}

const simdDot = onDemand((program) => {
  const [a, b, output] = [4 * CHUNK_SAMPLES, 4 * CHUNK_SAMPLES, VECTOR_BYTES].map((bytes) => program.allocate(bytes));
  const index = program.define((v, [iterations]) => {
    const at = v.code.cursor();
    const sums = [0, 8, 16, 24].map((offset) => ({ offset, sum: v.constant(0) }));
    v.code.repeatBy(iterations, () => {
      for (const { offset, sum } of sums) {
        const product = v.apply(FLOAT64.mul, v.loadWidened(at, a + offset), v.loadWidened(at, b + offset));
        v.assign(sum, v.apply(FLOAT64.add, sum, product));
      }
      v.code.advance(at, 4 * SAMPLES_PER_ITERATION);
    });
    const total = sums.map(({ sum }) => sum).reduce((left, right) => v.apply(FLOAT64.add, left, right));
    v.store(v.code.cursor(), output, total);
  }, 1);
  return ({ floats, kernel }) => {
    const [left, right, run] = [floats(a, CHUNK_SAMPLES), floats(b, CHUNK_SAMPLES), kernel(index)];
    const laneSums = new Float64Array(left.buffer, output, 2);
    return (weights: Float32Array, values: Float32Array, first: number, count: number): number => {
      let sum = 0;
      for (let start = 0; start < count; start += CHUNK_SAMPLES) {
        const end = Math.min(count, start + CHUNK_SAMPLES);
        left.set(weights.subarray(start, end));
        right.set(values.subarray(first + start, first + end));
        run((end - start) / SAMPLES_PER_ITERATION);
        sum += laneSums[0] + laneSums[1];
      }
      return sum;
    };
  };
});
