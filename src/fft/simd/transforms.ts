/** Chains passes into whole transforms, and decides which buffer each one reads and writes. */

import type { Precision } from "../plan.ts";
import { type Step, workingLength } from "../steps.ts";
import type { Program } from "../wasm/program.ts";
import { allocateRegion, type ComplexBuffer, type Region } from "./buffers.ts";
import { definePass } from "./pass-kernel.ts";
import { type Pass, toPasses } from "./passes.ts";
import { defineSeparation, separatesInPlace, separationTable } from "./separation-kernel.ts";
import { type VectorPass, vectorize } from "./vectorize.ts";

/** Returns undefined if any pass cannot fill a vector, which happens at the smallest sizes. */
function toVectorPasses(steps: readonly Step[], precision: Precision): VectorPass[] | undefined {
  const passes = toPasses(steps)?.map((pass) => vectorize(pass, precision));
  return passes?.every((pass) => pass !== undefined) ? passes : undefined;
}

interface ComplexKernels {
  readonly data: Region;
  readonly forward: number;
  readonly inverse: number;
}

/** `transposed` are the steps of the transposed matrix, whose conjugate is N times the inverse. */
export function defineComplexFft(program: Program, steps: Step[], transposed: Step[]): ComplexKernels | undefined {
  const passes = toVectorPasses(steps, program.precision);
  const inversePasses = transposed === steps ? passes : toVectorPasses(transposed, program.precision);
  if (!passes || !inversePasses) return undefined;
  const regions = regionPool(program, workingLength(steps));
  const data: ComplexBuffer = { region: regions(0), layout: "split" };
  const swapReIm = { ...data, swapReIm: true };
  return {
    data: data.region,
    forward: program.sequence(defineChain(program, passes, data, data, 1, regions)),
    inverse: program.sequence(defineChain(program, inversePasses, swapReIm, swapReIm, 1 / passes[0].size, regions)),
  };
}

/** A real FFT's memory in a program. Each method adds a function to the program, and returns that function's index. */
export interface RealTransform {
  readonly samples: Region;
  readonly spectrum: Region;
  defineForward(): number;
  defineInverse(): number;
  /** The function writes |DFT(window · samples)|² over the spectrum's real parts. `window` is the window's address. */
  definePower(window: number): number;
}

/** `steps` are those of the complex FFT of half the size. */
export function layOutRealFft(program: Program, steps: Step[]): RealTransform | undefined {
  const passes = toVectorPasses(steps, program.precision);
  const first = passes && vectorize((toPasses(steps) as Pass[])[0], program.precision, true);
  if (!passes || !first) return undefined;
  const half = passes[0].size;
  const regions = regionPool(program, workingLength(steps) + 1);
  const samples: ComplexBuffer = { region: regions(0), layout: "interleaved" };
  const spectrum = regions(1);
  const packedSpectrum: ComplexBuffer = {
    region: separatesInPlace(half, program.precision) ? spectrum : regions(0),
    layout: "split",
  };
  const separation = { half, table: separationTable(half, program.precision) };
  const withReImSwapped = (buffer: ComplexBuffer) => ({ ...buffer, swapReIm: true });
  const fromSamples = (kind: "forward" | "power", window?: number) =>
    program.sequence([
      ...defineChain(program, passes.with(0, first), { ...samples, window }, packedSpectrum, 1, regions),
      defineSeparation(program, { ...separation, from: packedSpectrum.region, to: spectrum, kind }),
    ]);
  return {
    samples: samples.region,
    spectrum,
    defineForward: () => fromSamples("forward"),
    definePower: (window) => fromSamples("power", window),
    defineInverse: () =>
      program.sequence([
        defineSeparation(program, { ...separation, from: spectrum, to: packedSpectrum.region, kind: "inverse" }),
        ...defineChain(program, passes, withReImSwapped(packedSpectrum), withReImSwapped(samples), 1 / half, regions),
      ]),
  };
}

/** Returns the region with this index, which is allocated when it is first requested. */
type RegionPool = (index: number) => Region;

function regionPool(program: Program, length: number): RegionPool {
  const regions: Region[] = [];
  return (index) => {
    regions[index] ??= allocateRegion(program, length);
    return regions[index];
  };
}

/**
 * Defines a function for each pass. The passes alternate between two regions, so that as little as possible has to stay
 * in the cache. If the result would land in the wrong region, the last pass works in place, or else a third region is
 * used.
 */
function defineChain(
  program: Program,
  passes: readonly VectorPass[],
  from: ComplexBuffer,
  to: ComplexBuffer,
  gain: number,
  regions: RegionPool,
): number[] {
  const other = (region: Region) => (region === regions(0) ? regions(1) : regions(0));
  const buffers = [from];
  for (const [index, next] of passes.slice(1).entries()) {
    const blocked = passes[index].aligned && next.aligned;
    buffers.push({ region: other(buffers[index].region), layout: blocked ? "blocked" : "split" });
  }
  const last = passes.length - 1;
  if (buffers[last].region === to.region) {
    const sameAddresses = to.layout === "split" ? "split" : "blocked";
    buffers[last] =
      worksInPlace(passes[last]) && (sameAddresses === "split" || buffers[last].layout === "blocked")
        ? { region: to.region, layout: sameAddresses }
        : { ...buffers[last], region: regions(2) };
  }
  buffers.push(to);
  return passes.map((pass, index) =>
    definePass(program, { pass, from: buffers[index], to: buffers[index + 1], gain: index === last ? gain : 1 }),
  );
}

function worksInPlace({ aligned, legs, loops, vectorAxis }: VectorPass): boolean {
  return aligned && [legs, vectorAxis, ...loops].every(({ read, write }) => read === write);
}
