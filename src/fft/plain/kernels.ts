/** The plain engine, which needs no WebAssembly. Each step of a plan becomes one in-place loop in TypeScript. */

import { type ComplexArray, type FloatArray, toArrays } from "../roots.ts";
import type { Step } from "../steps.ts";
import { planDirect } from "./direct.ts";
import { type Radix2Stage, stageInFrequency, stageInTime } from "./radix-2.ts";
import { applySwaps, planSwaps } from "./reorder.ts";

/** A kernel works in place, on arrays that have the steps' `workingLength`. */
type Kernel = (re: FloatArray, im: FloatArray) => void;

export function compileSteps(steps: readonly Step[]): Kernel {
  const kernels: Kernel[] = [];
  for (let index = 0; index < steps.length; ) {
    const [kernel, stepCount] = compileNext(steps.slice(index));
    kernels.push(kernel);
    index += stepCount;
  }
  return (re, im) => {
    for (let index = 0; index < kernels.length; index++) kernels[index](re, im);
  };
}

/** Returns a kernel for the first step, and the number of steps that the kernel covers. */
function compileNext(steps: readonly Step[]): [Kernel, number] {
  const [step, next] = steps;
  const inTime = asRadix2Stage(next, step);
  if (inTime) return [(re, im) => stageInTime(re, im, inTime), 2];
  const inFrequency = asRadix2Stage(step, next);
  if (inFrequency) return [(re, im) => stageInFrequency(re, im, inFrequency), 2];

  switch (step.kind) {
    case "dft": {
      if (step.size !== 2 || step.type !== 1) return [planDirect(step), 1];
      const twiddles = { re: new Float64Array(step.inner).fill(1), im: new Float64Array(step.inner) };
      const stage = { groups: step.outer, half: step.inner, twiddles };
      return [(re, im) => stageInTime(re, im, stage), 1];
    }
    case "diagonal": {
      const entries = toArrays(step.entries, step.size);
      return [(re, im) => multiply(re, im, entries, step), 1];
    }
    case "resize": {
      const pad = (values: FloatArray) => values.fill(0, step.from, step.size);
      return [onBothParts(pad), 1];
    }
    case "stride": {
      const strides: Step<"stride">[] = [];
      for (const later of steps) {
        if (later.kind !== "stride") break;
        strides.push(later);
      }
      const swaps = planSwaps(strides);
      return [onBothParts((values) => applySwaps(values, swaps)), strides.length];
    }
  }
}

function onBothParts(apply: (values: FloatArray) => void): Kernel {
  return (re, im) => {
    apply(re);
    apply(im);
  };
}

/** Recognises DFT_2 ⊗ I_half next to a diagonal whose first half is all ones, which together are a radix-2 stage. */
function asRadix2Stage(butterfly: Step | undefined, diagonal: Step | undefined): Radix2Stage | undefined {
  if (butterfly?.kind !== "dft" || butterfly.size !== 2 || butterfly.type !== 1) return undefined;
  const half = butterfly.inner;
  if (diagonal?.kind !== "diagonal" || diagonal.inner !== 1 || diagonal.size !== 2 * half) return undefined;
  const { re, im } = toArrays(diagonal.entries, diagonal.size);
  for (let j = 0; j < half; j++) if (re[j] !== 1 || im[j] !== 0) return undefined;
  return { groups: butterfly.outer, half, twiddles: { re: re.slice(half), im: im.slice(half) } };
}

function multiply(re: FloatArray, im: FloatArray, entries: ComplexArray, { size, outer, inner }: Step): void {
  for (let group = 0, index = 0; group < outer; group++) {
    for (let n = 0; n < size; n++) {
      for (let i = 0; i < inner; i++, index++) {
        const productRe = re[index] * entries.re[n] - im[index] * entries.im[n];
        im[index] = re[index] * entries.im[n] + im[index] * entries.re[n];
        re[index] = productRe;
      }
    }
  }
}
