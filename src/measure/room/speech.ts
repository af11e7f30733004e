/**
 * Calculates the speech transmission index of IEC 60268-16 from an impulse response, for a male voice with no noise or
 * masking.
 */

import { meanOf, sumOf } from "../statistics.ts";
import type { BandDecay } from "./band-decay.ts";

/** The weights of the octaves from 125 Hz to 8 kHz, and the redundancy factors of each pair of adjacent octaves. */
const WEIGHTS = [0.085, 0.127, 0.23, 0.233, 0.309, 0.224, 0.173];
const REDUNDANCIES = [0.085, 0.078, 0.065, 0.011, 0.047, 0.095];
const MODULATIONS_HZ = [0.63, 0.8, 1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10, 12.5];
const LIMIT_DB = 15;
const BLOCK_SECONDS = 0.0005;

export function speechTransmissionIndex(octaves: readonly BandDecay[], sampleRate: number): number {
  const indices = octaves.map((decay) =>
    meanOf(
      modulationTransfer(decay, sampleRate).map((depth) => {
        const db = depth >= 1 ? LIMIT_DB : 10 * Math.log10(depth / (1 - depth));
        return (Math.max(-LIMIT_DB, Math.min(LIMIT_DB, db)) + LIMIT_DB) / (2 * LIMIT_DB);
      }),
    ),
  );
  const shared = REDUNDANCIES.map((weight, band) => weight * Math.sqrt(indices[band] * indices[band + 1]));
  return Math.min(1, sumOf(WEIGHTS.map((weight, band) => weight * indices[band])) - sumOf(shared));
}

/**
 * Returns Schroeder's modulation transfer function: the spectrum of the energy envelope, divided by the total energy.
 */
function modulationTransfer({ energy, total }: BandDecay, sampleRate: number): number[] {
  const block = Math.ceil(BLOCK_SECONDS * sampleRate);
  const sums = Array.from({ length: Math.ceil(energy.length / block) }, (_, n) =>
    sumOf(energy, n * block, (n + 1) * block),
  );
  return MODULATIONS_HZ.map((hz) => {
    const step = (2 * Math.PI * hz * block) / sampleRate;
    const [re, im] = [Math.cos, Math.sin].map((wave) => sumOf(sums.map((sum, n) => sum * wave(step * n))));
    return Math.hypot(re, im) / total;
  });
}
