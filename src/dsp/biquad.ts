/** Designs the biquads of Robert Bristow-Johnson's Audio EQ Cookbook, and evaluates and runs IIR sections. */

export const BAND_TYPES = [
  "peak",
  "low-shelf",
  "high-shelf",
  "low-pass",
  "high-pass",
  "band-pass",
  "notch",
  "all-pass",
  "first-order low-pass",
  "first-order high-pass",
  "linkwitz transform",
] as const;

/** One band of a parametric equalizer, which is one biquad. A shelf's frequency is its midpoint. */
export interface EqBand {
  readonly type: (typeof BAND_TYPES)[number];
  readonly frequencyHz: number;
  readonly gainDb: number;
  readonly q: number;
  /** The bandwidth in octaves. If it is given, it sets the width, and `q` is only an approximation. */
  readonly octaves?: number;
  /** A Linkwitz transform moves a closed box's resonance from the band's frequency and Q to this frequency and Q. */
  readonly pole?: { readonly frequencyHz: number; readonly q: number };
}

/** An IIR filter's numerator `b` and denominator `a`: the coefficients of z⁰, z⁻¹, …, with a[0] = 1. */
export interface IirSection {
  readonly b: readonly number[];
  readonly a: readonly number[];
}

export function toSection({ type, frequencyHz, gainDb, q, octaves, pole }: EqBand, sampleRate: number): IirSection {
  const omega = (2 * Math.PI * frequencyHz) / sampleRate;
  const [cos, sin] = [Math.cos(omega), Math.sin(omega)];
  const alpha = octaves === undefined ? sin / (2 * q) : sin * Math.sinh(((Math.LN2 / 2) * octaves * omega) / sin);
  const gain = 10 ** (gainDb / 40);
  const resonance = (damping: number) => [1 + damping, -2 * cos, 1 - damping];
  /**
   * Returns a shelf's coefficients. `side` is 1 for a low shelf and −1 for a high shelf. `tilt` is 1 for the numerator
   * and −1 for the denominator.
   */
  const shelf = (side: number, tilt: number) => {
    const outer = gain + 1 - side * tilt * (gain - 1) * cos;
    const slope = 2 * Math.sqrt(gain) * alpha;
    const terms = [outer + slope, 2 * (side * tilt * (gain - 1) - (gain + 1) * cos), outer - slope];
    return terms.map((term) => (tilt === 1 ? gain * term : term));
  };
  const tan = Math.tan(omega / 2);
  /** The bilinear transform of s² + s·ω/Q + ω². */
  const secondOrder = ({ frequencyHz: hz, q: quality } = { frequencyHz, q }) => {
    const k = Math.tan((Math.PI * hz) / sampleRate);
    return [1 + k / quality + k * k, 2 * (k * k - 1), 1 - k / quality + k * k];
  };
  const [b, a = resonance(alpha)] = {
    peak: [resonance(alpha * gain), resonance(alpha / gain)],
    "low-shelf": [shelf(1, 1), shelf(1, -1)],
    "high-shelf": [shelf(-1, 1), shelf(-1, -1)],
    "low-pass": [[(1 - cos) / 2, 1 - cos, (1 - cos) / 2]],
    "high-pass": [[(1 + cos) / 2, -1 - cos, (1 + cos) / 2]],
    "band-pass": [[alpha, 0, -alpha]],
    notch: [resonance(0)],
    "all-pass": [resonance(-alpha)],
    "first-order low-pass": [
      [tan, tan],
      [tan + 1, tan - 1],
    ],
    "first-order high-pass": [
      [1, -1],
      [tan + 1, tan - 1],
    ],
    "linkwitz transform": [secondOrder(), secondOrder(pole)],
  }[type];
  return { b: b.map((term) => term / a[0]), a: a.map((term) => term / a[0]) };
}

/** Returns the power gain |B/A|² at the point cos + i·sin of the unit circle. */
export function sectionPower({ b, a }: IirSection, cos: number, sin: number): number {
  return polynomialPower(b, cos, sin) / polynomialPower(a, cos, sin);
}

/** Returns a polynomial's squared magnitude at the point cos + i·sin of the unit circle, by Horner's rule. */
export function polynomialPower(terms: ArrayLike<number>, cos: number, sin: number): number {
  let re = 0;
  let im = 0;
  for (let n = 0; n < terms.length; n++) {
    const rotated = re * cos - im * sin;
    im = re * sin + im * cos;
    re = rotated + terms[n];
  }
  return re * re + im * im;
}

export function runSection({ b, a }: IirSection, input: Float64Array): Float64Array {
  const output = new Float64Array(input.length);
  for (let n = 0; n < input.length; n++) {
    let sum = 0;
    for (let k = 0; k < b.length && k <= n; k++) sum += b[k] * input[n - k];
    for (let k = 1; k < a.length && k <= n; k++) sum -= a[k] * output[n - k];
    // Tiny values are flushed to zero, because a decay would otherwise end in denormal numbers, which are slow.
    output[n] = Math.abs(sum) < 1e-100 ? 0 : sum;
  }
  return output;
}

/**
 * Returns how many samples the slowest pole takes to decay by a factor of e, to within a factor of two. Returns
 * Infinity if the filter is unstable.
 */
export function decaySamples({ a }: IirSection): number {
  for (let samples = 1; samples <= 2 ** 30; samples *= 2) {
    if (isStable(a.map((term, power) => term * Math.exp(power / samples)))) return samples;
  }
  return Number.POSITIVE_INFINITY;
}

/** Tests whether all roots lie inside the unit circle, by the Schur-Cohn step-down recursion. */
function isStable(a: readonly number[]): boolean {
  const order = a.length - 1;
  if (order === 0) return true;
  const reflection = a[order] / a[0];
  return Math.abs(reflection) < 1 && isStable(a.slice(0, order).map((term, n) => term - reflection * a[order - n]));
}
