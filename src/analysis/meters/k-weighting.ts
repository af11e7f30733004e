/** The frequency weighting and the channel weights of ITU-R BS.1770 loudness. */

import { type IirSection, sectionPower } from "../../dsp/biquad.ts";

/** The standard gives coefficients for 48 kHz only, and requires the same response at other rates. */
const STANDARD_RATE = 48000;
const SHELF = {
  b: [1.53512485958697, -2.69169618940638, 1.19839281085285],
  a: [1, -1.69065929318241, 0.73248077421585],
};
const HIGH_PASS = { b: [1, -2, 1], a: [1, -1.99004745483398, 0.99007225036621] };
const CALIBRATION_HZ = 997;

/**
 * Converts the filter to a sample rate by the matched z-transform, which keeps each root's frequency and decay. At
 * rates from 16 kHz up, the result is within 0.01 dB. At 8 kHz it is within 0.1 dB, while the bilinear transform is 0.3
 * dB off.
 */
export function kWeighting(sampleRate: number): [shelf: IirSection, highPass: IirSection] {
  const convert = ([first, second, third]: readonly number[]) => {
    const radius = Math.sqrt(third / first) ** (STANDARD_RATE / sampleRate);
    const angle = (Math.atan2(Math.sqrt(4 * first * third - second ** 2), -second) * STANDARD_RATE) / sampleRate;
    return [1, -2 * radius * Math.cos(angle), radius ** 2];
  };
  const [shelf, highPass] = [SHELF, HIGH_PASS].map(({ b, a }) => ({ b: convert(b), a: convert(a) }));
  const powerOf = (sections: readonly IirSection[], rate: number) => {
    const omega = (2 * Math.PI * Math.min(CALIBRATION_HZ, sampleRate / 4)) / rate;
    return sections.reduce((power, each) => power * sectionPower(each, Math.cos(omega), Math.sin(omega)), 1);
  };
  const gain = Math.sqrt(powerOf([SHELF, HIGH_PASS], STANDARD_RATE) / powerOf([shelf, highPass], sampleRate));
  return [{ ...shelf, b: shelf.b.map((term) => gain * term) }, highPass];
}

/** Filters one channel, and sums its squares. */
export class KWeightedPower {
  /** The DC offset, which is subtracted from every sample. */
  offset = 0;
  readonly #sections: readonly IirSection[];
  readonly #state = new Float64Array(4);

  constructor(sampleRate: number) {
    this.#sections = kWeighting(sampleRate);
  }

  restart(offset: number): void {
    this.offset = offset;
    this.#state.fill(0);
  }

  sumOfSquares(samples: Float32Array): number {
    const [{ b, a }, { a: c }] = this.#sections;
    const [b0, b1, b2, a1, a2, c1, c2, offset] = [b[0], b[1], b[2], a[1], a[2], c[1], c[2], this.offset];
    const state = this.#state;
    let [s1, s2, t1, t2, sum] = [state[0], state[1], state[2], state[3], 0];
    for (let n = 0; n < samples.length; n++) {
      const x = samples[n] - offset;
      const y = b0 * x + s1;
      s1 = b1 * x + s2 - a1 * y;
      s2 = b2 * x - a2 * y;
      const z = y + t1;
      t1 = t2 - 2 * y - c1 * z;
      t2 = y - c2 * z;
      sum += z * z;
    }
    // A decaying state would end in denormal numbers, which are slow.
    state.set([s1, s2, t1, t2].map((value) => (Math.abs(value) < 1e-30 ? 0 : value)));
    return sum;
  }
}

const SURROUND = 1.41;
const DEFAULT_WEIGHTS: Record<number, number[] | undefined> = {
  5: [1, 1, 1, SURROUND, SURROUND],
  6: [1, 1, 1, 0, SURROUND, SURROUND],
  8: [1, 1, 1, 0, 1, 1, SURROUND, SURROUND],
};

/**
 * Returns each channel's weight as a factor of power. If the channels have no loudspeaker names, `assumed` says which
 * layout was assumed.
 */
export function channelWeights(names: readonly string[]): { weights: number[]; assumed?: string } {
  if (names.every((name) => name.startsWith("Channel"))) {
    const usual = DEFAULT_WEIGHTS[names.length];
    const assumption = usual
      ? `to be ${names.length === 5 ? "5.0" : `${names.length - 1}.1`} in WAV's order`
      : "to have equal weight";
    return {
      weights: usual ?? names.map(() => 1),
      assumed: `The input does not say which loudspeaker each channel is for. For loudness, the channels are taken ${assumption}.`,
    };
  }
  // Left and right together have twice the power of mid and side.
  const weightOf = (name: string) =>
    name === "LFE" ? 0 : /surround$/.test(name) ? SURROUND : /^(Mid|Side)$/.test(name) ? 2 : 1;
  return { weights: names.map(weightOf) };
}
