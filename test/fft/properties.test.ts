import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { convolve, planFft, planRealFft } from "../../src/fft/index.ts";
import { directConvolution } from "../support/direct-convolution.ts";
import { noise, relativeError } from "../support/signals.ts";

/** Fills a plan's scratch memory with NaN, which would spoil any result that used a stale value. */
function dirty(plan) {
  for (const run of [plan.forward, plan.inverse]) {
    for (const values of [plan.re, plan.im, plan.samples]) values?.fill(Number.NaN);
    run();
  }
  return plan;
}

const sizes = fc.oneof(fc.integer({ min: 1, max: 700 }), fc.constantFrom(32, 256, 2048, 3000, 4410));
const cases = fc.record({
  size: sizes,
  precision: fc.constantFrom(32, 64),
  algorithm: fc.constantFrom("auto", "auto", "bluestein"),
  seed: fc.nat(),
});

/** Every property is tried on the same cases, so each plan is compiled only once. */
const plans = new Map();
afterAll(() => plans.clear());

/** Checks a property that gives two sides which should be equal. */
function holds(sides) {
  const property = fc.property(cases, ({ size, seed, ...options }) => {
    const key = JSON.stringify([size, options]);
    if (!plans.has(key)) plans.set(key, planFft(size, options));
    const plan = plans.get(key);
    const run = (direction) => (input) => {
      dirty(plan).re.set(input[0]);
      plan.im.set(input[1]);
      plan[direction]();
      return [Float64Array.from(plan.re), Float64Array.from(plan.im)];
    };
    const [x, y] = [0, 2].map((n) => [0, 1].map((part) => Float64Array.from(noise(size, seed + 977 * (n + part)))));
    const error = relativeError(
      ...sides({ size, seed, options, x, y, forward: run("forward"), inverse: run("inverse") }),
    );
    expect(error).toBeLessThan(options.precision === 32 ? 1e-6 : 1e-13);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
}

const times = ([a, b], [c, d]) => [
  a.map((_, n) => a[n] * c[n] - b[n] * d[n]),
  a.map((_, n) => a[n] * d[n] + b[n] * c[n]),
];

/** The polynomial product, with s^length taken as `wrap`. */
function schoolbook(a, b, length, wrap) {
  const product = new Float64Array(length);
  for (const [power, term] of directConvolution(a, b).entries())
    product[power % length] += (power < length ? 1 : wrap) * term;
  return product;
}

test("the inverse undoes the transform", () => holds(({ x, forward, inverse }) => [inverse(forward(x)), x]));

test("the transform is linear", () =>
  holds(({ x, y, forward }) => {
    const blend = (a, b) => a.map((values, part) => values.map((value, n) => 3 * value - b[part][n] / 2));
    return [forward(blend(x, y)), blend(forward(x), forward(y))];
  }));

test("a shift in time is a ramp in phase", () =>
  holds(({ size, seed, x, forward }) => {
    const shift = seed % size;
    const shifted = x.map((values) => values.map((_, n) => values[(n + shift) % size]));
    const ramp = [Math.cos, Math.sin].map((wave) =>
      x[0].map((_, k) => wave((2 * Math.PI * ((k * shift) % size)) / size)),
    );
    return [forward(shifted), times(forward(x), ramp)];
  }));

test("the transform preserves energy, by Parseval's theorem", () =>
  holds(({ size, x, forward }) => {
    const energy = (parts) => parts.flatMap((values) => [...values]).reduce((sum, value) => sum + value * value, 0);
    return [[[energy(forward(x))]], [[size * energy(x)]]];
  }));

test("a product of spectra is a circular convolution", () =>
  holds(({ size, x: [a], y: [b], forward, inverse }) => {
    const zeros = new Float64Array(size);
    return [inverse(times(forward([a, zeros]), forward([b, zeros]))), [schoolbook(a, b, size, 1), zeros]];
  }));

test("the real transform is the first half of the complex one, and its inverse ignores two imaginary parts", () =>
  holds(({ size, options, x: [samples], forward }) => {
    const real = dirty(planRealFft(size, options));
    real.samples.set(samples);
    real.forward();
    const spectrum = [real.re.slice(), real.im.slice()];
    dirty(real).re.set(spectrum[0]);
    real.im.set(spectrum[1]);
    for (const bin of [0, size / 2].filter(Number.isInteger)) real.im[bin] = 99;
    real.inverse();
    const half = forward([samples, new Float64Array(size)]).map((values) => values.subarray(0, real.re.length));
    const scaled = (values) => values.map((value) => value * Math.sqrt(size));
    return [
      [...spectrum, scaled(real.samples)],
      [...half, scaled(samples)],
    ];
  }));

test.each([
  ["linear", (a, b) => schoolbook(a, b, a.length + b.length - 1, 0)],
  ["circular", (a, b) => schoolbook(a, b, Math.max(a.length, b.length), 1)],
  ["negacyclic", (a, b) => schoolbook(a, b, Math.max(a.length, b.length), -1)],
])("convolve gives the %s product", (mode, expected) => {
  const lengths = fc.integer({ min: 1, max: 300 });
  const property = fc.property(lengths, lengths, (first, second) => {
    const [a, b] = [noise(first, 1), noise(second, 2)];
    // Twice, so that the second product runs on the kept plan.
    for (const product of [convolve(a, b, mode), convolve(b, a, mode)]) {
      expect(product).toHaveLength(expected(a, b).length);
      expect(relativeError([product], [expected(a, b)])).toBeLessThan(1e-13);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("small products are exact", () => {
  expect(convolve([1, 2], [3, 4], "linear")).toEqual(Float64Array.of(3, 10, 8));
  expect(convolve([1, 2], [3, 4], "circular")).toEqual(Float64Array.of(11, 10));
  expect(convolve([1, 2], [3, 4], "negacyclic")).toEqual(Float64Array.of(-5, 10));
  expect(convolve([], [3, 4])).toEqual(new Float64Array(0));
});
