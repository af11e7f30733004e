import { expect, test } from "vitest";
import { frameSums, holdPeaks } from "../../src/dsp/kernels/bins.ts";
import { dot } from "../../src/dsp/kernels/dot.ts";
import { highPasses } from "../../src/dsp/kernels/high-passes.ts";
import { sampleSums } from "../../src/dsp/kernels/sums.ts";
import { ShortFir } from "../../src/dsp/short-fir.ts";
import { interleaveStereo } from "../../src/formats/audio/interleave-kernel.ts";
import { simdUnpacker } from "../../src/formats/audio/unpack-kernel.ts";
import { directConvolution } from "../support/direct-convolution.ts";
import { concat, largestDifference, noise } from "../support/signals.ts";

/** Cuts of awkward lengths: none, one, less than a vector, and more than a kernel takes at a time. */
const CUTS = [0, 0, 1, 4, 27, 2075, 2076, 7001];
const inPieces = (run) => concat(...CUTS.slice(1).map((end, index) => run(CUTS[index], end).slice()));

test.each([2, 3, 31, 32, 256].flatMap((length) => [1, 2].map((step) => [length, step])))(
  "a short FIR of %i taps, at a step of %i, gives the direct convolution",
  (length, step) => {
    const [input, taps] = [noise(CUTS.at(-1), 1), noise(length, 2, 1 / Math.sqrt(length))];
    const fir = new ShortFir(taps, step);
    const expected = directConvolution(input, taps).filter((_, n) => n < input.length && n % step === 0);
    const output = inPieces((start, end) => fir.push(input.subarray(start, end)));
    expect(largestDifference(output, expected)).toBeLessThan(2e-6);
  },
);

test.each([[[0.1, 0, -0.3, 0, 0.6, 1, 0.6, 0, -0.3, 0, 0.1]], [[0, 0, 0, 1, 0, 0]], [[0, 0.5, 0, 0.25]], [[0, 0, 0]]])(
  "the zeros in a short FIR (%j) keep their places",
  (taps) => {
    const input = noise(CUTS.at(-1), 1);
    for (const step of [1, 2]) {
      const fir = new ShortFir(taps, step);
      const expected = directConvolution(input, taps).filter((_, n) => n < input.length && n % step === 0);
      const output = inPieces((start, end) => fir.push(input.subarray(start, end)));
      expect(largestDifference(output, expected)).toBeLessThan(2e-6);
    }
  },
);

test("one filter's NaN does not reach another that shares its kernel", () => {
  new ShortFir([1, 1], 2).push(new Float32Array(5000).fill(Number.NaN));
  expect(new ShortFir([1, 2, 3], 2).push(Float32Array.of(1, 0, 0, 0, 1))).toEqual(Float32Array.of(1, 3, 1));
});

test.each([1, 3, 5])("%i high-passes in a row follow their recurrence, on each channel apart", (count) => {
  const poles = [0.9999, 0.99, 0.99, 0.9, 0.5].slice(0, count);
  const input = [1, 2].map((seed) => noise(CUTS.at(-1), seed).map((sample) => sample + 0.5));
  const section = (samples, pole) => {
    let output = 0;
    return samples.map((sample, n) => {
      output = sample - (samples[n - 1] ?? 0) + pole * output;
      return (output * (1 + pole)) / 2;
    });
  };
  for (const side of [0, 1]) {
    const state = new Float64Array(2 * count + 2);
    const output = inPieces((start, end) => {
      const block = input.map((samples) => samples.slice(start, end));
      highPasses(block, block, poles, state);
      return block[side];
    });
    expect(largestDifference(output, poles.reduce(section, Float64Array.from(input[side])))).toBeLessThan(2e-7);
  }
});

test.each([5, 128, 133, 4099])("a dot product of %i terms has float64 accuracy", (length) => {
  const [weights, values] = [noise(length, 1), noise(length + 9, 2)];
  const expected = weights.reduce((sum, weight, n) => sum + weight * values[n + 3], 0);
  expect(dot(weights, values, 3)).toBeCloseTo(expected, 11);
});

test.each([9, 4097])("frames of %i bins are summed in float64, and their peaks are held", (bins) => {
  const frames = [1, 1e-9, 1].map((gain, seed) => noise(bins, seed + 1, gain).map(Math.abs));
  const [totals, held] = [frameSums(2, bins), new Float32Array(bins)];
  for (const frame of frames) {
    totals.add(1, frame);
    holdPeaks(held, frame);
  }
  const [a, b, c] = frames;
  expect(totals.sums).toEqual([new Float64Array(bins), Float64Array.from(a, (_, n) => a[n] + b[n] + c[n])]);
  expect(held).toEqual(a.map((_, n) => Math.max(a[n], b[n], c[n])));
});

test("stereo is interleaved, and its largest magnitude found", () => {
  const [block, frames] = [[noise(4103, 1), noise(4103, 2).fill(-3, 4099, 4100)], new Float32Array(8200)];
  expect(interleaveStereo(block, frames, 4100)).toBe(3);
  expect(frames).toEqual(frames.map((_, place) => block[place % 2][place >> 1]));
});

test.each([300, 4096, 10_001])("the sums of %i samples on a large DC offset have float64 accuracy", (length) => {
  const samples = noise(length, 3, 1e-3).map((sample) => sample - 0.9);
  const { sum, sumOfSquares, peak: largest } = sampleSums(samples);
  expect(sum).toBeCloseTo(
    samples.reduce((total, x) => total + x, 0),
    8,
  );
  expect(sumOfSquares).toBeCloseTo(
    samples.reduce((total, x) => total + x * x, 0),
    8,
  );
  expect(largest).toBe(-Math.min(...samples));
  expect(sampleSums(samples.fill(Number.NaN, -1)).sumOfSquares).toBeNaN();
});

test.each(
  [1, 2].flatMap((count) =>
    [
      ["signed", 2],
      ["signed", 3],
      ["signed", 4],
      ["float", 4],
    ].map((kind) => [count, ...kind]),
  ),
)("%i channels of %s samples in %i bytes are unpacked bit for bit", (channelCount, encoding, sampleBytes) => {
  const frames = 1003;
  const bytes = Buffer.from(noise(frames * channelCount, 5).buffer).subarray(0, frames * channelCount * sampleBytes);
  const sampleAt = (place) =>
    encoding === "float"
      ? bytes.readFloatLE(4 * place)
      : bytes.readIntLE(sampleBytes * place, sampleBytes) / 2 ** (8 * sampleBytes - 1);
  expect(simdUnpacker({ encoding, sampleBytes, channelCount, littleEndian: true })(bytes)).toEqual(
    Array.from({ length: channelCount }, (_, channel) =>
      Float32Array.from({ length: frames }, (_, n) => sampleAt(n * channelCount + channel)),
    ),
  );
});
