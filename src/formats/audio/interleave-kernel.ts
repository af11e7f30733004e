import { CHUNK_SAMPLES, onDemand } from "../../dsp/kernels/on-demand.ts";
import { FLOAT32 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";

/**
 * Interleaves the first `count` frames of a stereo block, and returns their peak magnitude. `count` must be a multiple
 * of four.
 */
export const interleaveStereo = onDemand((program) => {
  const sides = program.allocateEach(2, 4 * CHUNK_SAMPLES);
  const [output, peaks] = [program.allocate(8 * CHUNK_SAMPLES), program.allocate(VECTOR_BYTES)];
  const index = program.define((v, [iterations]) => {
    const [from, to, peak] = [v.code.cursor(), v.code.cursor(output), v.constant(0)];
    v.code.repeatBy(iterations, () => {
      const [left, right] = sides.map((address) => v.load(from, address));
      v.store(to, 0, v.shuffle(left, right, [0, 4, 1, 5]));
      v.store(to, VECTOR_BYTES, v.shuffle(left, right, [2, 6, 3, 7]));
      const magnitudes = [left, right].map((side) => v.apply(FLOAT32.abs, side));
      v.assign(peak, v.apply(FLOAT32.max, peak, v.apply(FLOAT32.max, ...magnitudes)));
      v.code.advance(from, VECTOR_BYTES);
      v.code.advance(to, 2 * VECTOR_BYTES);
    });
    v.store(v.code.cursor(), peaks, peak);
  }, 1);
  return ({ floats, kernel }) => {
    const copies = sides.map((address) => floats(address, CHUNK_SAMPLES));
    const [interleaved, lanes, run] = [floats(output, 2 * CHUNK_SAMPLES), floats(peaks, 4), kernel(index)];
    return (block: readonly Float32Array[], frames: Float32Array, count: number): number => {
      let peak = 0;
      for (let start = 0; start < count; start += CHUNK_SAMPLES) {
        const end = Math.min(count, start + CHUNK_SAMPLES);
        for (const [side, copy] of copies.entries()) copy.set(block[side].subarray(start, end));
        run((end - start) / 4);
        frames.set(interleaved.subarray(0, 2 * (end - start)), 2 * start);
        peak = Math.max(peak, lanes[0], lanes[1], lanes[2], lanes[3]);
      }
      return peak;
    };
  };
});
