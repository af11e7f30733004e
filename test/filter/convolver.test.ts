import fc from "fast-check";
import { expect, test } from "vitest";
import { Convolver } from "../../src/filter/convolver/convolver.ts";
import { FilterLoader } from "../../src/filter/convolver/loader.ts";
import { Limiter } from "../../src/filter/limiter.ts";
import { createRouting } from "../../src/filter/routing.ts";
import { createConvolver } from "../../src/index.ts";
import { directConvolution } from "../support/direct-convolution.ts";
import { largestDifference, mix, noise, relativeError, sine } from "../support/signals.ts";

const MINUS_120_DB = 1e-6;

/** A few taps that are not zero, anywhere up to the last, so that the direct sum stays quick. */
function sparseTaps(length, seed) {
  const taps = new Float32Array(length);
  for (const value of noise(40, seed)) taps[Math.floor(Math.abs(value) * length)] = value;
  return taps.fill(0.5, -1);
}

function run(convolver, input, chunks) {
  const output = new Float32Array(input.length);
  for (let start = 0, turn = 0; start < input.length; turn++) {
    const end = start + chunks[turn % chunks.length];
    convolver.process(input.subarray(start, end), output.subarray(start, end));
    start = end;
  }
  return output;
}

test("the output is direct convolution's, for any length, block size and chunking", () => {
  const lengths = fc.integer({ min: 1, max: 5000 });
  const chunkings = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 5 });
  const property = fc.property(lengths, fc.integer({ min: 1, max: 1100 }), chunkings, (length, blockSize, chunks) => {
    const [taps, input] = [noise(length, 1), noise(7000, 2)];
    const output = run(createConvolver(taps, { blockSize }), input, chunks);
    expect(relativeError([output], [directConvolution(input, taps).subarray(0, 7000)])).toBeLessThan(MINUS_120_DB);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  [8193, 128],
  [131072, 128],
  [480000, 128],
  [600001, 32],
  [2 ** 22, 4096],
])("%i taps in blocks of %i give the direct convolution through every partition size", (length, blockSize) => {
  const [taps, input] = [sparseTaps(length, length), noise(length + 70000, 3)];
  const output = run(createConvolver(taps, { blockSize }), input, [blockSize]);
  expect(relativeError([output], [directConvolution(input, taps).subarray(0, input.length)])).toBeLessThan(
    MINUS_120_DB,
  );
});

test("the convolver works in place, and a NaN counts as zero", () => {
  const [taps, samples] = [noise(300), noise(1024, 2)];
  const expected = directConvolution(samples.with(5, 0).with(200, 0), taps).subarray(0, 1024);
  const block = samples.with(5, Number.NaN).with(200, Number.POSITIVE_INFINITY);
  createConvolver(taps).process(block, block);
  expect(relativeError([block], [expected])).toBeLessThan(MINUS_120_DB);
});

test("a decaying tail ends in zeros, and never in denormal numbers", () => {
  const decay = (length) => noise(length).map((sample, n) => sample * Math.exp((-110 * n) / length));
  const input = Float32Array.from([...decay(20000), ...new Float32Array(20000)]);
  const output = run(createConvolver(decay(10000)), input, [128]);
  expect(output.filter((sample) => sample !== 0 && Math.abs(sample) < 2 ** -126)).toHaveLength(0);
  expect(output.slice(-5000).every((sample) => sample === 0)).toBe(true);
});

test("bad taps and blocks are named", () => {
  expect(() => createConvolver([])).toThrow(/0 taps/);
  expect(() => createConvolver([1, Number.NaN])).toThrow(/Tap 1 is NaN/);
  expect(() => createConvolver([1], { blockSize: 0 })).toThrow(/0 is not a block size/);
  expect(() => createConvolver([1]).process(noise(2), noise(3))).toThrow(/2 samples and the output 3/);
});

/** Runs a live stereo convolver, and loads `filterAt(block)` whenever it is ready for one. */
function runLive(input, filterAt) {
  const convolver = new Convolver({ blockSize: 128, maxTaps: 100000, inputs: 2, outputs: 2, responses: 4, slots: 2 });
  const loader = new FilterLoader(convolver.memory);
  const output = input.map(({ length }) => new Float32Array(length));
  for (let block = 0; 128 * block < input[0].length; block++) {
    const filter = loader.ready && filterAt(block);
    if (filter) loader.load(createRouting(filter, 2));
    convolver.process(
      ...[input, output].map((side) => side.map((samples) => samples.subarray(128 * block, 128 * block + 128))),
    );
  }
  return output;
}

test.each([801, 830, 831, 832, 893])(
  "a true-stereo filter loaded at block %i also applies to the input from before the load",
  (at) => {
    const input = [noise(140000, 1), noise(140000, 2)];
    const first = [sparseTaps(90000, 9)];
    const second = [1, 2, 3, 4].map((seed) => sparseTaps(100000, seed));
    const output = runLive(input, (block) => ({ 0: first, [at]: second })[block]);
    for (const side of [0, 1]) {
      const before = directConvolution(input[side], first[0]);
      const after = mix(directConvolution(input[0], second[side]), directConvolution(input[1], second[side + 2]));
      const error = (expected, from, to) => relativeError([output[side].slice(from, to)], [expected.slice(from, to)]);
      expect(error(before, 0, 128 * at)).toBeLessThan(MINUS_120_DB);
      expect(error(after, 128 * (at + 16), 140000)).toBeLessThan(MINUS_120_DB);
      // On the way, every sample lies between the two.
      const outside = (n) =>
        Math.abs(output[side][n] - before[n]) + Math.abs(output[side][n] - after[n]) - Math.abs(after[n] - before[n]);
      expect(Math.max(...Array.from({ length: 128 * 16 }, (_, n) => outside(128 * at + n)))).toBeLessThan(1e-4);
    }
  },
);

test("changing filters without pause under a steady sine makes no step", () => {
  const tone = sine(200000, 100 / 48000);
  const delays = [0, 240, 20000, 3, 60240];
  let changes = 0;
  const [output] = runLive([tone, tone], (block) => {
    if (block > 0 && block < 500) return undefined;
    const taps = new Float32Array(delays[changes % delays.length] + 1);
    return [taps.fill(changes++ % 2 ? -1 : 1, -1)];
  });
  expect(changes).toBeGreaterThan(80);
  // The sine's own steepest step, and that of a fade between opposite signs over 1024 samples.
  const steepest = (2 * Math.PI * 100) / 48000 + (2 * 1.5) / 1024;
  expect(largestDifference(output.subarray(1), output.subarray(0, -1))).toBeLessThan(steepest);
});

test("the limiter holds full scale, and leaves a quieter signal as it is", () => {
  const limit = (input) => {
    const output = [new Float32Array(input.length)];
    new Limiter(48000).process([input], output);
    return output[0];
  };
  expect(Math.max(...limit(noise(5000, 1, 30)).map(Math.abs))).toBe(1);
  expect(limit(noise(5000))).toEqual(noise(5000));
});
