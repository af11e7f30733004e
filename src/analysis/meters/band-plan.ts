/** Shares bands out among stages. Low bands are measured at a low rate, where long frames cost little. */

import { dbToPower } from "../../dsp/decibels.ts";
import type { Corrections } from "../corrections.ts";
import { correctionDb, hasCorrections } from "../corrections.ts";

export interface StagePlan {
  /** How often the input's rate has been halved. */
  readonly depth: number;
  readonly sampleRate: number;
  readonly size: number;
  /** A third of the size or less. The squares of such windows add up to a constant, so every sample counts alike. */
  readonly hop: number;
  /** Rising. There is one more than there are bands. */
  readonly edgesHz: readonly number[];
  /** Of the stage above, whose edge is as soft as its bins are wide. This stage takes exactly what that one leaves. */
  readonly binHzAbove?: number;
}

export interface Resolution {
  readonly binsPerBand: number;
  readonly hopsPerFrame: number;
  /** No frame is shorter than this, at a stage's own rate. */
  minSize(sampleRate: number): number;
}

/** For the mean of a whole input: sharp edges, whatever time that takes. */
export const SHARP: Resolution = { binsPerBand: 32, hopsPerFrame: 3, minSize: () => 24576 };
/** For the screen: frames just long enough that a tone at a band's centre stays inside it. */
export const QUICK: Resolution = { binsPerBand: 3.5, hopsPerFrame: 8, minSize: (sampleRate) => 0.125 * sampleRate };

/** A decimated signal is true up to this share of its rate. */
const USABLE = 0.25;

/** Three times a power of two or, where the hops allow it, a power of two. */
function sizeFrom(least: number, hopsPerFrame: number): number {
  const factors = hopsPerFrame % 3 === 0 ? [3] : [1, 3];
  return Math.min(...factors.map((factor) => factor * 2 ** Math.max(4, Math.ceil(Math.log2(least / factor)))));
}

/** The highest bands come first. */
export function planStages(edgesHz: readonly number[], inputRate: number, resolution: Resolution): StagePlan[] {
  const { binsPerBand, hopsPerFrame, minSize } = resolution;
  const deepestFor = (topHz: number) => Math.max(0, Math.floor(Math.log2((USABLE * inputRate) / topHz)));
  const stages: StagePlan[] = [];
  for (let top = edgesHz.length - 1; top > 0; ) {
    const depth = deepestFor(edgesHz[top]);
    const sampleRate = inputRate / 2 ** depth;
    // Half the rate may cut the highest band short, and its neighbour's width then counts.
    const widthUnder = (edge: number) =>
      Math.max(edgesHz[edge] - edgesHz[edge - 1], edgesHz[edge - 1] - edgesHz[edge - 2] || 0);
    const needed = (edge: number) => (binsPerBand * sampleRate) / widthUnder(edge);
    let bottom = top - 1;
    let size = sizeFrom(Math.max(minSize(sampleRate), needed(top)), hopsPerFrame);
    for (; bottom > 0 && (needed(bottom) <= size || deepestFor(edgesHz[bottom]) === depth); bottom--)
      size = Math.max(size, sizeFrom(needed(bottom), hopsPerFrame));
    const above = stages.at(-1);
    const binHzAbove = above && resolution === SHARP ? above.sampleRate / above.size : undefined;
    stages.push({
      depth,
      sampleRate,
      size,
      hop: size / hopsPerFrame,
      edgesHz: edgesHz.slice(bottom, top + 1),
      binHzAbove,
    });
    top = bottom;
  }
  return stages;
}

export interface BinWeights {
  readonly first: number;
  readonly weights: Float32Array;
}

/** Bins to each side that hold all but a millionth of a tone under a Hann window. */
const HANN_REACH = 8;

/** How much of a bin lies under an edge, both counted in bins. A bin reaches halfway to its neighbours. */
const shareUnder = (edge: number, bin: number) => Math.max(0, Math.min(1, edge - bin + 0.5));

/** The same for a tone, whose power a Hann window spreads over the bins around it. */
function toneShareUnder(edge: number, tone: number): number {
  let share = 0;
  for (let bin = Math.ceil(tone - HANN_REACH); bin <= tone + HANN_REACH; bin++) {
    const distance = bin - tone + 1e-7;
    share +=
      (shareUnder(edge, bin) * (Math.sin(Math.PI * distance) / (Math.PI * distance * (1 - distance ** 2))) ** 2) / 1.5;
  }
  return share;
}

/** What each bin counts for in each of a stage's bands, with the corrections. */
export function binWeightsOf(
  { sampleRate, size, edgesHz, binHzAbove }: StagePlan,
  corrections: Corrections,
): BinWeights[] {
  const binHz = sampleRate / size;
  const corrected = hasCorrections(corrections);
  return edgesHz.slice(1).map((toHz, band, { length }) => {
    const coarseHz = band === length - 1 ? (binHzAbove ?? 0) : 0;
    const first = Math.round(edgesHz[band] / binHz);
    const last = Math.min(size / 2, Math.round((toHz + HANN_REACH * coarseHz) / binHz));
    const weights = Float32Array.from({ length: last - first + 1 }, (_, n) => {
      const bin = first + n;
      const isSoft = Math.abs(bin * binHz - toHz) < HANN_REACH * coarseHz;
      const under = isSoft ? toneShareUnder(toHz / coarseHz, (bin * binHz) / coarseHz) : shareUnder(toHz / binHz, bin);
      return (
        (under - shareUnder(edgesHz[band] / binHz, bin)) *
        (corrected ? dbToPower(correctionDb(corrections, bin * binHz)) : 1)
      );
    });
    return { first, weights };
  });
}
