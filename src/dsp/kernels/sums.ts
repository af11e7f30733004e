/** The sum, the sum of squares and the largest magnitude of some samples, in float64. With a NaN, so is each sum. */

import { FLOAT32, FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES, type Vector } from "../../fft/wasm/vectors.ts";
import { onDemand, PIECE } from "./on-demand.ts";

export interface Sums {
  readonly sum: number;
  readonly sumOfSquares: number;
  readonly peak: number;
}

const PER_TURN = 8;
/** With fewer samples, the plain loop is the quicker. */
const MIN_FOR_KERNEL = 256;

export const sampleSums = (samples: Float32Array): Sums =>
  samples.length < MIN_FOR_KERNEL ? plainSums(samples) : simdSums(samples);

function plainSums(samples: Float32Array): Sums {
  let [sum, sumOfSquares, largest] = [0, 0, 0];
  for (let n = 0; n < samples.length; n++) {
    const magnitude = Math.abs(samples[n]);
    sum += samples[n];
    sumOfSquares += magnitude * magnitude;
    if (magnitude > largest) largest = magnitude;
  }
  return { sum, sumOfSquares, peak: largest };
}

const simdSums = onDemand((program) => {
  const [input, output] = [program.allocate(4 * PIECE + VECTOR_BYTES), program.allocate(3 * VECTOR_BYTES)];
  const index = program.define((v) => {
    const { code } = v;
    const at = code.cursor(input);
    const [sum, squares, largest] = [0, 0, 0].map(() => v.constant(0));
    const add = (a: Vector, b: Vector) => v.apply(FLOAT64.add, a, b);
    const total = ([a, b, c, d]: Vector[]) => add(add(a, b), add(c, d));
    code.repeatBy(code.parameter(0), () => {
      const pairs = [0, 8, 16, 24].map((offset) => v.loadWidened(at, offset));
      v.assign(sum, add(sum, total(pairs)));
      v.assign(squares, add(squares, total(pairs.map((pair) => v.apply(FLOAT64.mul, pair, pair)))));
      const magnitudes = [0, VECTOR_BYTES].map((offset) => v.apply(FLOAT32.abs, v.load(at, offset)));
      v.assign(largest, v.apply(FLOAT32.max, largest, v.apply(FLOAT32.max, ...magnitudes)));
      code.advance(at, 4 * PER_TURN);
    });
    const results = code.cursor(output);
    for (const [place, result] of [sum, squares, largest].entries()) v.store(results, place * VECTOR_BYTES, result);
  }, 1);

  return (running) => {
    const [piece, kernel] = [running.floats(input, PIECE), running.kernel(index)];
    const [totals, peaks] = [new Float64Array(piece.buffer, output, 4), running.floats(output + 2 * VECTOR_BYTES, 4)];
    return (samples: Float32Array): Sums => {
      let [sum, sumOfSquares, largest] = [0, 0, 0];
      for (let start = 0; start < samples.length; start += PIECE) {
        const length = Math.min(PIECE, samples.length - start);
        const turns = Math.ceil(length / PER_TURN);
        piece.set(samples.subarray(start, start + length));
        if (length % PER_TURN > 0) piece.fill(0, length, turns * PER_TURN);
        kernel(turns);
        sum += totals[0] + totals[1];
        sumOfSquares += totals[2] + totals[3];
        largest = Math.max(largest, peaks[0], peaks[1], peaks[2], peaks[3]);
      }
      return { sum, sumOfSquares, peak: largest };
    };
  };
}, plainSums);
