import { FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vectors.ts";
import { onDemand, PIECE } from "./on-demand.ts";

const PER_TURN = 8;
/** With fewer, the plain loop is the quicker. */
const MIN_FOR_KERNEL = 128;

/** Σ weights[n]·values[first + n], in float64. */
export function dot(weights: Float32Array, values: Float32Array, first: number): number {
  const inKernel = weights.length < MIN_FOR_KERNEL ? 0 : weights.length - (weights.length % PER_TURN);
  let sum = inKernel > 0 ? wholeTurns(weights, values, first, inKernel) : 0;
  for (let n = inKernel; n < weights.length; n++) sum += weights[n] * values[first + n];
  return sum;
}

const wholeTurns = onDemand((program) => {
  const [a, b, output] = [4 * PIECE, 4 * PIECE, VECTOR_BYTES].map((bytes) => program.allocate(bytes));
  const index = program.define((v) => {
    const at = v.code.cursor();
    const sums = [0, 8, 16, 24].map((offset) => ({ offset, sum: v.constant(0) }));
    v.code.repeatBy(v.code.parameter(0), () => {
      for (const { offset, sum } of sums) {
        const product = v.apply(FLOAT64.mul, v.loadWidened(at, a + offset), v.loadWidened(at, b + offset));
        v.assign(sum, v.apply(FLOAT64.add, sum, product));
      }
      v.code.advance(at, 4 * PER_TURN);
    });
    const total = sums.map(({ sum }) => sum).reduce((left, right) => v.apply(FLOAT64.add, left, right));
    v.store(v.code.cursor(), output, total);
  }, 1);
  return ({ floats, kernel }) => {
    const [left, right, run] = [floats(a, PIECE), floats(b, PIECE), kernel(index)];
    const halves = new Float64Array(left.buffer, output, 2);
    return (weights: Float32Array, values: Float32Array, first: number, count: number): number => {
      let sum = 0;
      for (let start = 0; start < count; start += PIECE) {
        const end = Math.min(count, start + PIECE);
        left.set(weights.subarray(start, end));
        right.set(values.subarray(first + start, first + end));
        run((end - start) / PER_TURN);
        sum += halves[0] + halves[1];
      }
      return sum;
    };
  };
});
