/**
 * Overlap-add convolution with the whole filter in one partition. It is used for files, for which latency does not
 * matter. The FFT is four times as long as the filter, so new input fills three quarters of it, whereas it fills only
 * half of each FFT in a partitioned convolver.
 */

import type { Block } from "../../dsp/block.ts";
import { load, store } from "../../fft/simd/buffers.ts";
import { mul } from "../../fft/simd/complex.ts";
import { compile } from "../../fft/wasm/compile.ts";

import { VECTOR_BYTES } from "../../fft/wasm/vector-builder.ts";
import type { Routing } from "../routing.ts";
import { defineSampleKernels, layOutConvolverFft, TILE_SAMPLES } from "./kernels.ts";
import { flushTinyToZero } from "./loader.ts";

export interface BlockFilter {
  /** The caller fills `input`, and `process` filters it into `output`, which has the same length. */
  readonly input: Block;
  readonly output: Block;
  process(): void;
}

const MIN_SIZE = 2 ** 13;
/** The limit on the FFT size times the number of outputs. It keeps the memory to a few tens of megabytes. */
const MAX_SAMPLES = 2 ** 20;

/** Returns undefined if the filter is too long, or if it mixes several inputs into one output. */
export function singlePartitionFilter({ inputs, outputs, responses, paths }: Routing): BlockFilter | undefined {
  const tail = TILE_SAMPLES * Math.ceil(responses[0].length / TILE_SAMPLES);
  const size = Math.max(MIN_SIZE, 2 ** Math.ceil(Math.log2(4 * tail)));
  if (paths.length > outputs || size * outputs > MAX_SAMPLES) return undefined;
  const [hop, bins] = [size - tail, size / 2 + 1];

  return compile(32, (program) => {
    const fft = layOutConvolverFft(program, size);

    const inputAddresses = program.allocateEach(inputs, 4 * hop);
    const outputAddresses = program.allocateEach(outputs, 4 * hop);
    const tails = program.allocateEach(outputs, 4 * tail);
    const vectors = Math.ceil(bins / 4);
    const spectra = program.allocateEach(responses.length, 2 * vectors * VECTOR_BYTES);
    const spectrum = { region: fft.spectrum, layout: "split" } as const;
    const multiply = program.define((v, [response]) => {
      const bin = v.code.cursor();
      v.forEachVector(bins, [bin, response], () => {
        const [re, im] = [0, vectors * VECTOR_BYTES].map((offset) => v.load(response, offset));
        store(v, spectrum, bin, 0, mul(v, load(v, spectrum, bin, 0), { re, im }));
      });
    }, 1);
    const indices = [fft.defineForward(), multiply, fft.defineInverse()];
    const sampleKernels = defineSampleKernels(program, hop);

    return (running) => {
      const { floats } = running;
      const [forward, multiplyBy, inverse] = indices.map(running.kernel);
      const { add, sanitize } = sampleKernels(running);
      const samples = floats(fft.samples.address, size);
      for (const [index, taps] of responses.entries()) {
        samples.fill(0).set(taps);
        forward();
        for (const [part, address] of [fft.spectrum.address, fft.spectrum.imAddress].entries()) {
          const [from, to] = [floats(address, bins), floats(spectra[index] + part * vectors * VECTOR_BYTES, bins)];
          for (let bin = 0; bin < bins; bin++) to[bin] = flushTinyToZero(from[bin]);
        }
      }
      const output = outputAddresses.map((address) => floats(address, hop));
      return {
        input: inputAddresses.map((address) => floats(address, hop)),
        output,
        process() {
          for (const path of paths) {
            sanitize(samples.byteOffset, inputAddresses[path.input]);
            samples.fill(0, hop);
            forward();
            multiplyBy(spectra[path.response]);
            inverse();
            add(outputAddresses[path.output], tails[path.output], samples.byteOffset, tail / TILE_SAMPLES);
            output[path.output].set(samples.subarray(tail, hop), tail);
            floats(tails[path.output], tail).set(samples.subarray(hop));
          }
        },
      };
    };
  });
}
