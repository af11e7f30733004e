/** SIMD kernels for the work done on every bin of every FFT frame: summing for the average, and peak hold. */

import { compile } from "../../fft/wasm/compile.ts";
import { FLOAT32, FLOAT64 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import { CHUNK_SAMPLES, onDemand } from "./on-demand.ts";

/** A running float64 sum of spectra for each channel. The sums are stored in the kernel's own memory. */
export interface FrameSums {
  readonly sums: readonly Float64Array[];
  add(channel: number, frame: Float32Array): void;
}

export function frameSums(channelCount: number, bins: number): FrameSums {
  const iterations = Math.ceil(bins / 4);
  const simd = compile<32, FrameSums>(32, (program) => {
    const input = program.allocate(iterations * VECTOR_BYTES);
    const addresses = program.allocateEach(channelCount, 2 * iterations * VECTOR_BYTES);
    const index = program.define((v, [to]) => {
      const from = v.code.cursor(input);
      const advances = [from, to].map((cursor, wide) => ({ cursor, bytes: VECTOR_BYTES << wide }));
      v.code.repeat(iterations, advances, () => {
        for (const at of [0, VECTOR_BYTES])
          v.store(to, at, v.apply(FLOAT64.add, v.load(to, at), v.loadWidened(from, at / 2)));
      });
    }, 1);
    return (running) => {
      const [copy, kernel] = [running.floats(input, bins), running.kernel(index)];
      return {
        sums: addresses.map((address) => new Float64Array(copy.buffer, address, bins)),
        add(channel, frame) {
          copy.set(frame);
          kernel(addresses[channel]);
        },
      };
    };
  });
  if (simd) return simd;
  const sums = Array.from({ length: channelCount }, () => new Float64Array(bins));
  return {
    sums,
    add(channel, frame) {
      for (let bin = 0; bin < bins; bin++) sums[channel][bin] += frame[bin];
    },
  };
}

/** Raises each bin of `held` to the value in `frame`, if that value is higher. */
export const holdPeaks = onDemand(
  (program) => {
    const [first, second] = program.allocateEach(2, 4 * CHUNK_SAMPLES);
    const index = program.define((v, [iterations]) => {
      const at = v.code.cursor();
      v.code.repeatBy(iterations, () => {
        v.store(at, first, v.apply(FLOAT32.max, v.load(at, first), v.load(at, second)));
        v.code.advance(at, VECTOR_BYTES);
      });
    }, 1);
    return (running) => {
      const [heldChunk, frameChunk] = [first, second].map((address) => running.floats(address, CHUNK_SAMPLES));
      const kernel = running.kernel(index);
      return (held: Float32Array, frame: Float32Array): void => {
        for (let start = 0; start < held.length; start += CHUNK_SAMPLES) {
          const end = Math.min(held.length, start + CHUNK_SAMPLES);
          heldChunk.set(held.subarray(start, end));
          frameChunk.set(frame.subarray(start, end));
          kernel(Math.ceil((end - start) / 4));
          held.set(heldChunk.subarray(0, end - start), start);
        }
      };
    };
  },
  (held, frame) => {
    for (let bin = 0; bin < held.length; bin++) if (frame[bin] > held[bin]) held[bin] = frame[bin];
  },
);
