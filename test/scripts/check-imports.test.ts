import { expect, test } from "vitest";
import { importProblems } from "../../scripts/check-imports.js";

const problemsOf = (sources) => importProblems(new Map(Object.entries(sources)));

test("imports that run one way pass", () => {
  const sources = {
    "fft/plan.ts": "",
    "dsp/a.ts": 'import { plan } from "../fft/plan.ts";',
    "dsp/b.ts": 'import { a } from "./a.ts"; import { plan } from "../fft/plan.ts";',
  };
  expect(problemsOf(sources)).toEqual([]);
});

test("a folder may not import a later one, not even on demand", () => {
  expect(problemsOf({ "dsp/a.ts": 'await import("../ui/b.ts");', "ui/b.ts": "" })).toEqual([
    "dsp/a.ts imports ui/b.ts, but dsp may not use ui.",
  ]);
});

test("a circle of three files is found, although one import is only a type", () => {
  const sources = {
    "live/a.ts": 'import type { B } from "./b.ts";',
    "live/b.ts": 'export { c } from "./c.ts";',
    "live/c.ts": 'import "./a.ts";',
  };
  expect(problemsOf(sources)).toEqual([
    "These imports form a circle: live/a.ts imports live/b.ts; live/b.ts imports live/c.ts; live/c.ts imports live/a.ts.",
  ]);
});

test("two folders that import each other are a circle, although no two files do", () => {
  const sources = {
    "ui/x/a.ts": 'import "../y/a.ts";',
    "ui/x/b.ts": "",
    "ui/y/a.ts": "",
    "ui/y/b.ts": 'import "../x/b.ts";',
  };
  expect(problemsOf(sources)).toEqual([
    "These imports form a circle: ui/x/a.ts imports ui/y/a.ts; ui/y/b.ts imports ui/x/b.ts.",
  ]);
});
