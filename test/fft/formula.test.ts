import { expect, test } from "vitest";
import { dft, factorsOf, identity, kronecker, product } from "../../src/fft/formula.ts";
import { ALGORITHMS, planFormula } from "../../src/fft/planner.ts";
import { printFormula } from "../../src/fft/print.ts";
import * as rules from "../../src/fft/rules.ts";
import { earglass } from "../support/command.ts";
import { largestDifference } from "../support/signals.ts";
import { dense } from "./dense.ts";

const distance = (a, b) => largestDifference(dense(a).flat(2), dense(b).flat(2));

test.each([rules.decimateInTime, rules.decimateInFrequency, rules.fourStep])("%o gives the DFT matrix", (rule) => {
  for (const size of [4, 12, 30]) {
    for (let k = 1; k <= size; k++) {
      if (size % k === 0) expect(distance(rule(size, k), dft(size))).toBeLessThan(1e-12);
    }
  }
});

test.each([
  [rules.byRemainders, [1, 2, 4, 32]],
  [rules.halveInFrequency, [2, 4, 10, 32]],
])("%o gives the DFT matrix", (rule, sizes) => {
  for (const size of sizes) expect(distance(rule(size), dft(size))).toBeLessThan(1e-12);
});

test.each([1, 2, 3, 4])("a DFT of type %i reduces to type 1", (type) => {
  for (const size of [1, 7, 12]) expect(distance(rules.toType1(dft(size, type)), dft(size, type))).toBeLessThan(1e-12);
});

test("Bluestein's rule holds through any size that is long enough, and not through a shorter one", () => {
  for (const padded of [13, 16, 21]) expect(distance(rules.bluestein(7, padded), dft(7))).toBeLessThan(1e-12);
  expect(distance(rules.bluestein(7, 11), dft(7))).toBeGreaterThan(0.1);
});

test.each(ALGORITHMS)("a whole plan by %s is the DFT matrix, also with its brackets multiplied out", (algorithm) => {
  for (const transform of [dft(32), dft(8, 4), dft(/^(radix-2|chinese)/.test(algorithm) ? 2 : 30)]) {
    const formula = planFormula(transform, algorithm);
    const factors = factorsOf(formula).map(({ outer, matrix, inner }) =>
      kronecker(identity(outer), kronecker(matrix, identity(inner))),
    );
    expect(distance(formula, transform)).toBeLessThan(1e-12);
    expect(distance(product(...factors), transform)).toBeLessThan(1e-12);
  }
});

test("a formula prints itself", () => {
  expect(printFormula(rules.halveInFrequency(8))).toBe(
    "(L(8,4) · (I_2 ⊗ DFT_4) · (I_4 ⊕ diag_4(ω_8^n)) · (DFT_2 ⊗ I_4))",
  );
});

test("earglass plan prints the formula, and refuses a size that does not fit", () => {
  expect(earglass(["plan", "16"]).stdout).toBe("DFT_16\n  = (DFT_4 ⊗ I_4)\n  · T(16,4) · L(16,4) · (DFT_4 ⊗ I_4)\n");
  expect(earglass(["plan", "4", "--algorithm", "chinese-remainder"]).stdout).toBe(
    "DFT_4\n  = L(4,2) · (I_2 ⊗ DFT_2)\n  · C_4 · (DFT_2 ⊗ I_2)\n",
  );
  const { status, stderr } = earglass(["plan", "1000", "--algorithm", "radix-2-dit"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^earglass: .*Use size 512 or 1024.*\n$/)]);
});
