import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { convolve, planFft, planRealFft } from "../../src/fft/index.ts";
import { noise } from "../support/signals.ts";

const FFT = JSON.stringify(new URL("../../dist/src/fft/index.js", import.meta.url).href);

/** The value of an expression in a fresh process. */
function inProcess(flags, before, expression) {
  const script = `${before}; const fft = await import(${FFT}); console.log(JSON.stringify(await (${expression})))`;
  return JSON.parse(execFileSync(process.execPath, [...flags, "--input-type=module", "-e", script]));
}

test("plans of one size are independent, and give the same bits", () => {
  const [a, b] = [planRealFft(4096), planRealFft(4096)];
  for (const plan of [a, b]) plan.samples.set(noise(4096));
  a.forward();
  expect(b.samples).toEqual(noise(4096));
  b.forward();
  expect([b.re, b.im]).toEqual([a.re, a.im]);
});

test("a dropped plan's memory is collected", () => {
  const expression = `(async () => {
    const memory = new WeakRef(fft.planRealFft(65536).re.buffer);
    await new Promise(setImmediate);
    gc();
    return memory.deref() === undefined;
  })()`;
  expect(inProcess(["--expose-gc"], "", expression)).toBe(true);
});

test.each([
  ["without WebAssembly", "delete globalThis.WebAssembly"],
  [
    "once there is no room for another memory",
    `await import(${FFT}).then((fft) => fft.planFft(64)); WebAssembly.Instance = function () { throw new RangeError(); }`,
  ],
])("%s, plans run in plain TypeScript", (_, before) => {
  const expression = `((plan) => (plan.samples[1] = 1, plan.forward(), [plan.re[0], plan.im[256]]))(fft.planRealFft(1024))`;
  expect(inProcess([], before, expression)).toEqual([1, -1]);
});

test.each([256, 44100, 48000, 65537])("size %i runs as WebAssembly", (size) => {
  // Only a WebAssembly memory holds both parts in one buffer.
  const { re, im } = planRealFft(size);
  expect(re.buffer).toBe(im.buffer);
});

test.each([
  [() => planFft(2 ** 22 + 1), /from 1 to 4194304/],
  [() => planRealFft(0), /size 0/],
  [() => planFft(1.5), /whole number/],
  [() => planFft(1000, { algorithm: "radix-2-dif" }), /Use size 512 or 1024/],
  [() => planFft(1009, { algorithm: "four-step" }), /1009 is prime\. Use size 1024, or the algorithm "bluestein"/],
  [() => planFft(8, { algorithm: "split-radix" }), /Use one of auto, direct/],
  [() => planFft(8, { precision: 16 }), /32 or 64/],
  [() => planFft(8, { type: 5 }), /1, 2, 3 or 4/],
  [() => convolve([1], [1], "cyclic"), /Use linear, circular, negacyclic/],
])("refusal %# says what would work", (plan, advice) => expect(plan).toThrow(advice));
