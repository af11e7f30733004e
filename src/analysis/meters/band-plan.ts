/**
 * Divides the octave bands among stages. Low bands are measured at a decimated rate, at which long frames cost little.
 */

import { dbToPower } from "../../dsp/decibels.ts";
import { type Corrections, correctionDb, hasCorrections } from "../corrections.ts";

export interface StagePlan {
  /** How many times the input's sample rate has been halved. */
  readonly depth: number;
  readonly sampleRate: number;
  readonly size: number;
  /**
   * At most a third of the size. Squared Hann windows at such a hop sum to a constant, so every sample has equal
   * weight.
   */
  readonly hop: number;
  /** The band edges in rising order. There is one more edge than there are bands. */
  readonly edgesHz: readonly number[];
  /**
   * The bin width of the next higher stage. That stage's lower edge is blurred by its bins, and this stage measures
   * exactly the power that it leaves out.
   */
  readonly binHzAbove?: number;
}

export interface BandResolution {
  readonly hopsPerFrame: number;
  /** Returns the minimum number of bins in a band of this width. */
  binsPerBand(widthHz: number): number;
  /** Returns the minimum frame size for a stage that runs at this rate. */
  minSize(sampleRate: number): number;
}

/** The resolution for the mean of a whole input: sharp band edges, however long the frames must be. */
export const WHOLE_INPUT_RESOLUTION: BandResolution = { binsPerBand: () => 32, hopsPerFrame: 3, minSize: () => 24576 };
/**
 * The resolution for a live display. With 8 bins in a band, a tone at its centre is more than 45 dB down in the next
 * band. A narrow band gets fewer bins if its frames would last more than 1.6 s, but never fewer than the 3.5 that keep
 * the tone's own level right.
 */
export const LIVE_RESOLUTION: BandResolution = {
  binsPerBand: (widthHz) => Math.max(3.5, Math.min(8, 1.6 * widthHz)),
  hopsPerFrame: 8,
  minSize: (sampleRate) => 0.125 * sampleRate,
};

/** A decimated signal is accurate up to this fraction of its sample rate. */
const USABLE_FRACTION = 0.25;

/** Rounds a size up to three times a power of two or, if the number of hops divides it, to a power of two. */
function roundUpSize(minSize: number, hopsPerFrame: number): number {
  const factors = hopsPerFrame % 3 === 0 ? [3] : [1, 3];
  return Math.min(...factors.map((factor) => factor * 2 ** Math.max(4, Math.ceil(Math.log2(minSize / factor)))));
}

/** Returns the stages, with the highest bands first. */
export function planStages(edgesHz: readonly number[], inputRate: number, resolution: BandResolution): StagePlan[] {
  const { binsPerBand, hopsPerFrame, minSize } = resolution;
  const deepestFor = (topHz: number) => Math.max(0, Math.floor(Math.log2((USABLE_FRACTION * inputRate) / topHz)));
  const stages: StagePlan[] = [];
  for (let top = edgesHz.length - 1; top > 0; ) {
    const depth = deepestFor(edgesHz[top]);
    const sampleRate = inputRate / 2 ** depth;
    // The highest band may be cut short at half the sample rate. Its neighbour's width is then used instead.
    const widthUnder = (edge: number) =>
      Math.max(edgesHz[edge] - edgesHz[edge - 1], edgesHz[edge - 1] - edgesHz[edge - 2] || 0);
    const needed = (edge: number) => (binsPerBand(widthUnder(edge)) * sampleRate) / widthUnder(edge);
    let bottom = top - 1;
    let size = roundUpSize(Math.max(minSize(sampleRate), needed(top)), hopsPerFrame);
    for (; bottom > 0 && (needed(bottom) <= size || deepestFor(edgesHz[bottom]) === depth); bottom--)
      size = Math.max(size, roundUpSize(needed(bottom), hopsPerFrame));
    const above = stages.at(-1);
    const binHzAbove = above && resolution === WHOLE_INPUT_RESOLUTION ? above.sampleRate / above.size : undefined;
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

/** With a Hann window, this many bins on each side of a tone hold all but a millionth of its power. */
const HANN_HALF_WIDTH = 8;

/**
 * Returns the fraction of a bin that lies below an edge. Both are in bins, and a bin extends halfway to its neighbours.
 */
const fractionBelow = (edge: number, bin: number) => Math.max(0, Math.min(1, edge - bin + 0.5));

/**
 * Returns the fraction of a tone's power that falls below an edge, after a Hann window has spread it over nearby bins.
 */
function toneFractionBelow(edge: number, tone: number): number {
  let fraction = 0;
  for (let bin = Math.ceil(tone - HANN_HALF_WIDTH); bin <= tone + HANN_HALF_WIDTH; bin++) {
    const distance = bin - tone + 1e-7;
    fraction +=
      (fractionBelow(edge, bin) * (Math.sin(Math.PI * distance) / (Math.PI * distance * (1 - distance ** 2))) ** 2) /
      1.5;
  }
  return fraction;
}

/** Returns the weight of each bin in each of a stage's bands. The weights include the corrections. */
export function binWeightsOf(
  { sampleRate, size, edgesHz, binHzAbove }: StagePlan,
  corrections: Corrections,
): BinWeights[] {
  const binHz = sampleRate / size;
  const corrected = hasCorrections(corrections);
  return edgesHz.slice(1).map((toHz, band, { length }) => {
    const coarseHz = band === length - 1 ? (binHzAbove ?? 0) : 0;
    const first = Math.round(edgesHz[band] / binHz);
    const last = Math.min(size / 2, Math.round((toHz + HANN_HALF_WIDTH * coarseHz) / binHz));
    const weights = Float32Array.from({ length: last - first + 1 }, (_, n) => {
      const bin = first + n;
      const isSoft = Math.abs(bin * binHz - toHz) < HANN_HALF_WIDTH * coarseHz;
      const under = isSoft
        ? toneFractionBelow(toHz / coarseHz, (bin * binHz) / coarseHz)
        : fractionBelow(toHz / binHz, bin);
      return (
        (under - fractionBelow(edgesHz[band] / binHz, bin)) *
        (corrected ? dbToPower(correctionDb(corrections, bin * binHz)) : 1)
      );
    });
    return { first, weights };
  });
}
