import { CHUNK_SAMPLES, onDemand } from "../../dsp/kernels/on-demand.ts";
import { FLOAT32 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";

/**
 * Rescales samples in place, from integers divided by `from` to the same integers divided by `to`. It is exact up to 24
 * bits.
 */
export const rescale = onDemand<[samples: Float32Array, from: number, to: number], void>(
  (program) => {
    const [chunk, factors] = [program.allocate(4 * CHUNK_SAMPLES), program.allocate(VECTOR_BYTES)];
    const index = program.define((v) => {
      const at = v.code.cursor();
      const [up, down] = [0, 4].map((offset) => v.broadcast(at, factors + offset));
      v.forEachVector(CHUNK_SAMPLES, [at], () =>
        v.store(at, chunk, v.mul(v.apply(FLOAT32.nearest, v.mul(v.load(at, chunk), up)), down)),
      );
    });
    return ({ floats, kernel }) => {
      const [copy, factorsCopy, run] = [floats(chunk, CHUNK_SAMPLES), floats(factors, 2), kernel(index)];
      return (samples, from, to) => {
        factorsCopy.set([from, 1 / to]);
        for (let start = 0; start < samples.length; start += CHUNK_SAMPLES) {
          const part = samples.subarray(start, start + CHUNK_SAMPLES);
          copy.set(part);
          run();
          part.set(copy.subarray(0, part.length));
        }
      };
    };
  },
  (samples, from, to) => samples.set(samples.map((sample) => Math.round(sample * from) / to)),
);
