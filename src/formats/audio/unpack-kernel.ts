import { compile } from "../../fft/wasm/compile.ts";
import { BYTES, FLOAT32 } from "../../fft/wasm/opcodes.ts";
import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import type { PcmFormat } from "./pcm-header.ts";

/** The kernel converts the most common PCM formats (little-endian mono or stereo) to float32, four frames at a time. */

const FRAMES_PER_ITERATION = 4;
const ZERO = 0x80;
export const MAX_UNPACKED_BYTES = 1 << 19;

/**
 * Returns a function that converts whole frames, and whose every call overwrites the previous result. Returns undefined
 * if the format is not a common one, or if there is no SIMD.
 */
export function simdUnpacker(format: PcmFormat): ((bytes: Uint8Array) => Float32Array[]) | undefined {
  const { encoding, sampleBytes, channelCount, littleEndian, padBytes } = format;
  const isCommon =
    encoding === "float" ? sampleBytes === 4 : encoding === "signed" && sampleBytes >= 2 && sampleBytes <= 4;
  if (!isCommon || !littleEndian || padBytes || channelCount > 2) return undefined;
  return compile(32, (program) => {
    const stride = sampleBytes * channelCount;
    const capacity = Math.ceil(MAX_UNPACKED_BYTES / stride) + FRAMES_PER_ITERATION;
    const input = program.allocate(capacity * stride + 2 * VECTOR_BYTES);
    const outputs = program.allocateEach(channelCount, 4 * capacity);
    const index = program.define((v, [iterations]) => {
      const { code } = v;
      const [from, to] = [code.cursor(input), code.cursor()];
      // Each sample goes into the high bytes of its lane, with zeros below. Two stereo frames become left, left, right,
      // right.
      const order = channelCount === 1 ? [0, 1, 2, 3] : [0, 2, 1, 3];
      const byteOf = (sample: number, byte: number) => (byte < 0 ? ZERO : sample * sampleBytes + byte);
      const byteIndices = v.bytes(
        order.flatMap((sample) => [4, 3, 2, 1].map((back) => byteOf(sample, sampleBytes - back))),
      );
      const scale = v.constant(2 ** -31);
      const fourSamples = (offset: number) => {
        const lanes = v.apply(BYTES.swizzle, v.load(from, offset), byteIndices);
        return encoding === "float" ? lanes : v.mul(v.apply(FLOAT32.fromInteger, lanes), scale);
      };
      code.repeatBy(iterations, () => {
        const [first, second] = outputs.map((_, index) => fourSamples(4 * sampleBytes * index));
        for (const [channel, address] of outputs.entries()) {
          const halves = [0, 1, 4, 5].map((lane) => lane + 2 * channel);
          v.store(to, address, second ? v.shuffle(first, second, halves) : first);
        }
        code.advance(from, FRAMES_PER_ITERATION * stride);
        code.advance(to, VECTOR_BYTES);
      });
    }, 1);
    return (running) => {
      const [packed, kernel] = [new Uint8Array(running.floats(0, 0).buffer, input), running.kernel(index)];
      return (bytes) => {
        const length = Math.floor(bytes.length / stride);
        packed.set(bytes);
        if (length > 0) kernel(Math.ceil(length / FRAMES_PER_ITERATION));
        return outputs.map((address) => running.floats(address, length));
      };
    };
  });
}
