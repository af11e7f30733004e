/**
 * Computes the sum, the sum of squares and the peak magnitude of samples. The sums are float64, and both are NaN if any
 * sample is NaN.
 */

import { FLOAT32, FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES, type Vector } from "../../fft/wasm/vector-builder.ts";
import { CHUNK_SAMPLES, onDemand } from "./on-demand.ts";

interface SampleSums {
  readonly sum: number;
  readonly sumOfSquares: number;
  readonly peak: number;
}

const SAMPLES_PER_ITERATION = 8;
/** For fewer samples than this, the plain loop is faster than the kernel. */
const MIN_KERNEL_SAMPLES = 256;

export const sampleSums = (samples: Float32Array): SampleSums =>
  samples.length < MIN_KERNEL_SAMPLES ? plainSums(samples) : simdSums(samples);

function plainSums(samples: Float32Array): SampleSums {
  let [sum, sumOfSquares, peak] = [0, 0, 0];
  for (let n = 0; n < samples.length; n++) {
    const magnitude = Math.abs(samples[n]);
    sum += samples[n];
    sumOfSquares += magnitude * magnitude;
    if (magnitude > peak) peak = magnitude;
  }
  return { sum, sumOfSquares, peak };
}

const simdSums = onDemand((program) => {
  const [input, output] = [program.allocate(4 * CHUNK_SAMPLES + VECTOR_BYTES), program.allocate(3 * VECTOR_BYTES)];
  const index = program.define((v, [iterations]) => {
    const { code } = v;
    const at = code.cursor(input);
    const [sum, squares, peak] = [0, 0, 0].map(() => v.constant(0));
    const add = (a: Vector, b: Vector) => v.apply(FLOAT64.add, a, b);
    const total = ([a, b, c, d]: Vector[]) => add(add(a, b), add(c, d));
    code.repeatBy(iterations, () => {
      const pairs = [0, 8, 16, 24].map((offset) => v.loadWidened(at, offset));
      v.assign(sum, add(sum, total(pairs)));
      v.assign(squares, add(squares, total(pairs.map((pair) => v.apply(FLOAT64.mul, pair, pair)))));
      const magnitudes = [0, VECTOR_BYTES].map((offset) => v.apply(FLOAT32.abs, v.load(at, offset)));
      v.assign(peak, v.apply(FLOAT32.max, peak, v.apply(FLOAT32.max, ...magnitudes)));
      code.advance(at, 4 * SAMPLES_PER_ITERATION);
    });
    const results = code.cursor(output);
    for (const [slot, result] of [sum, squares, peak].entries()) v.store(results, slot * VECTOR_BYTES, result);
  }, 1);

  return (running) => {
    const [chunk, kernel] = [running.floats(input, CHUNK_SAMPLES), running.kernel(index)];
    const [totals, peaks] = [new Float64Array(chunk.buffer, output, 4), running.floats(output + 2 * VECTOR_BYTES, 4)];
    return (samples: Float32Array): SampleSums => {
      let [sum, sumOfSquares, peak] = [0, 0, 0];
      for (let start = 0; start < samples.length; start += CHUNK_SAMPLES) {
        const length = Math.min(CHUNK_SAMPLES, samples.length - start);
        const iterations = Math.ceil(length / SAMPLES_PER_ITERATION);
        chunk.set(samples.subarray(start, start + length));
        if (length % SAMPLES_PER_ITERATION > 0) chunk.fill(0, length, iterations * SAMPLES_PER_ITERATION);
        kernel(iterations);
        sum += totals[0] + totals[1];
        sumOfSquares += totals[2] + totals[3];
        peak = Math.max(peak, peaks[0], peaks[1], peaks[2], peaks[3]);
      }
      return { sum, sumOfSquares, peak };
    };
  };
}, plainSums);
