import { expect, test } from "vitest";
import { deepEqual } from "../../src/dsp/deep-equal.ts";

test.each([
  ["keys in another order", { size: 8, band: { from: 1, to: 2 } }, { band: { to: 2, from: 1 }, size: 8 }],
  ["an undefined value and a missing key", { size: 8, weighting: undefined }, { size: 8 }],
  ["typed arrays of the same samples", Float32Array.of(1, 2), Float32Array.of(1, 2)],
  ["two NaNs", [Number.NaN], [Number.NaN]],
])("%s are equal", (_, a, b) => {
  expect([deepEqual(a, b), deepEqual(b, a)]).toEqual([true, true]);
});

test.each([
  ["an added key", { size: 8 }, { size: 8, weighting: "A" }],
  ["elements in another order", [1, 2], [2, 1]],
  ["a longer list", [1], [1, undefined]],
  ["an empty list and an empty object", [], {}],
  ["the two infinities", { db: Number.POSITIVE_INFINITY }, { db: Number.NEGATIVE_INFINITY }],
  ["null and an object", null, {}],
])("%s make a difference", (_, a, b) => {
  expect([deepEqual(a, b), deepEqual(b, a)]).toEqual([false, false]);
});
