/** Decides how much power a tone's harmonics must have before noise is an unlikely explanation for it. */

/** The noise under one harmonic. */
export interface LobeNoise {
  readonly powerPerBin: number;
  /** The width of the harmonic's lobe. */
  readonly lobeBins: number;
  /** How many bins beside the lobe gave the estimate of `powerPerBin`. A bin that lobes share counts only for one. */
  readonly referenceBins: number;
}

/** Noise alone passes this many standard deviations about three times in 10000. */
const DEVIATIONS = 3.4;
/** Even a very few bins on the two sides of a lobe are two independent samples of the noise. */
const MAX_REFERENCE_VARIANCE = 0.5;

/**
 * Returns the power, above the expected noise, that the lobes must hold in total. The sum of n bins of noise has a
 * relative variance of `noiseVariance` / n.
 *
 * The power in the lobes and the estimate of their noise both have a gamma distribution, so their ratio has an F
 * distribution. With few harmonics or a short tone, its tail is far longer than a normal one. The cube root of a gamma
 * variable with mean 1 and variance v is nearly normal, with mean 1 − v/9 and variance v/9. That gives a quadratic
 * equation for the cube root of the ratio (Paulson's approximation).
 */
export function detectionLimit(lobes: readonly LobeNoise[], noiseVariance: number): number {
  let [expected, lobeVariance, referenceVariance] = [0, 0, 0];
  for (const { powerPerBin, lobeBins, referenceBins } of lobes) {
    const power = powerPerBin * lobeBins;
    expected += power;
    lobeVariance += powerPerBin * power * noiseVariance;
    referenceVariance += power ** 2 * Math.min(MAX_REFERENCE_VARIANCE, noiseVariance / Math.max(1, referenceBins));
  }
  if (!(expected > 0)) return 0;
  const [a, b] = [lobeVariance, referenceVariance].map((variance) => variance / expected ** 2 / 9);
  const spread = DEVIATIONS * Math.sqrt(a * (1 - b) ** 2 + b * (1 - a) ** 2 - DEVIATIONS ** 2 * a * b);
  const cubeRoot = ((1 - a) * (1 - b) + spread) / ((1 - b) ** 2 - DEVIATIONS ** 2 * b);
  return expected * (cubeRoot ** 3 - 1);
}
