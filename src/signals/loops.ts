/** Test signals that loop seamlessly. */

import { planRealFft } from "../fft/transform.ts";
import { nextRandomInt32 } from "./random.ts";

export const PINK_LENGTH = 2 ** 19;
const PINK_FROM_HZ = 10;

/** Returns one second of a sine, which holds a whole number of cycles if the frequency is an integer. */
export function sineLoop(sampleRate: number, frequencyHz: number, levelDb: number): Float32Array {
  const amplitude = 10 ** (levelDb / 20);
  return Float32Array.from(
    { length: sampleRate },
    (_, n) => amplitude * Math.sin((2 * Math.PI * ((frequencyHz * n) % sampleRate)) / sampleRate),
  );
}

interface UnscaledPinkNoise {
  readonly sampleRate: number;
  readonly samples: Float32Array;
  /** The sum of the bins' squared magnitudes. */
  readonly power: number;
}

/** The generator, the test signal and the level check all play this noise, which takes a tenth of a second to build. */
let cachedPinkNoise: UnscaledPinkNoise | undefined;

/** Returns a loop of pink noise that has the power of a sine at `levelDb`. */
export function pinkNoiseLoop(sampleRate: number, levelDb: number): Float32Array {
  if (cachedPinkNoise?.sampleRate !== sampleRate) cachedPinkNoise = buildPinkNoise(sampleRate);
  const { samples, power } = cachedPinkNoise;
  // A bin of magnitude 1 is a sine of amplitude 2/N.
  const gain = (10 ** (levelDb / 20) * PINK_LENGTH) / (2 * Math.sqrt(power));
  return samples.map((sample) => sample * gain);
}

/**
 * Builds pink noise in the frequency domain, so its slope is exact from 10 Hz to half the sample rate. Only the phases
 * are random.
 */
function buildPinkNoise(sampleRate: number): UnscaledPinkNoise {
  const { re, im, samples, inverse } = planRealFft(PINK_LENGTH);
  const random = Uint32Array.of(2);
  let power = 0;
  for (let bin = Math.ceil((PINK_FROM_HZ * PINK_LENGTH) / sampleRate); bin < PINK_LENGTH / 2; bin++) {
    const phase = Math.PI * nextRandomInt32(random) * 2 ** -31;
    re[bin] = Math.cos(phase) / Math.sqrt(bin);
    im[bin] = Math.sin(phase) / Math.sqrt(bin);
    power += 1 / bin;
  }
  inverse();
  // The copy lets the plan's memory be freed.
  return { sampleRate, samples: samples.slice(), power };
}
