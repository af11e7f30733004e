/** Our FFT beside its peers, in Node and in Chromium. Each refills its input and gives ordered output. */

import { planFft, planRealFft } from "../../dist/src/fft/index.js";
import { noise, race } from "./race.js";

export const POWERS_OF_TWO = Array.from({ length: 13 }, (_, index) => 256 << index);

function pffftRunner(pffft, size, input, { complex, inverse }) {
  const setup = pffft._pffft_new_setup(size, complex ? 1 : 0);
  const buffers = [0, 1, 2].map(() => pffft._pffft_aligned_malloc(4 * input.length));
  const [from, to] = buffers.map((address) => pffft.HEAPF32.subarray(address / 4, address / 4 + input.length));
  return {
    output: to,
    run() {
      from.set(input);
      pffft._pffft_transform_ordered(setup, ...buffers, inverse ? 1 : 0);
    },
    free() {
      for (const address of buffers) pffft._pffft_aligned_free(address);
      pffft._pffft_destroy_setup(setup);
    },
  };
}

/** Each gives our runner, the same input as PFFFT wants it, and our value at a place of PFFFT's output. */
export const WORK = {
  "real forward"(size) {
    const { samples, re, im, forward } = planRealFft(size);
    const input = noise(size);
    const run = () => {
      samples.set(input);
      forward();
    };
    return { run, input, at: (place) => (place === 1 ? re[size / 2] : [re, im][place % 2][place >> 1]) };
  },
  "real inverse"(size) {
    const { samples, re, im, inverse } = planRealFft(size);
    const input = noise(size);
    const parts = [0, 1].map((part) => Float32Array.from(re, (_, bin) => input[2 * bin + part] ?? input[1]));
    const run = () => {
      re.set(parts[0]);
      im.set(parts[1]);
      inverse();
    };
    return { run, input, inverse: true, at: (place) => samples[place] * size };
  },
  complex(size) {
    const { re, im, forward } = planFft(size);
    const input = noise(2 * size);
    const parts = [0, 1].map((part) => Float32Array.from(re, (_, n) => input[2 * n + part]));
    const run = () => {
      re.set(parts[0]);
      im.set(parts[1]);
      forward();
    };
    return { run, input, complex: true, at: (place) => [re, im][place % 2][place >> 1] };
  },
};

export const WORK_NAMES = Object.keys(WORK);

/** Returns our time, and its ratio to PFFFT and, where `FftJs` is given, to that. */
export function raceFft(name, size, pffft, FftJs) {
  const ours = WORK[name](size);
  const peer = pffftRunner(pffft, size, ours.input, ours);
  const peers = [peer.run];
  const outputs = [peer.output];
  if (FftJs) {
    const fft = new FftJs(size);
    const [from, to] = [new Float32Array(size), new Float32Array(2 * size)];
    outputs.push(to.subarray(0, size));
    peers.push(() => {
      from.set(ours.input);
      fft.realTransform(to, from);
    });
  }
  const result = race(ours.run, peers, size > 1e5 ? 11 : 21);
  for (const output of outputs) {
    const limit = 1e-4 * Math.sqrt(size);
    const place = output.findIndex((value, at) => at > 1 && !(Math.abs(value - ours.at(at)) < limit));
    if (place >= 0) throw new Error(`${name}, size ${size}: the results differ at ${place}.`);
  }
  peer.free();
  return result;
}
