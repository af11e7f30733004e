import type { FftPlan, RealFftPlan } from "./plan.ts";
import { MAX_SIZE } from "./planner.ts";
import { nextFastSize } from "./radices.ts";
import { planFft, planRealFft } from "./transform.ts";

const MODES = ["linear", "circular", "negacyclic"] as const;
type ConvolutionMode = (typeof MODES)[number];
type ConvolutionPlan = FftPlan<Float64Array> | RealFftPlan<Float64Array>;

/** Up to this many taps the direct sum is faster than an FFT, and it is exact for integers. */
const MAX_DIRECT_TAPS = 32;

/** Planning takes longer than most convolutions, so the last plan is kept until the garbage collector takes it. */
let lastPlan: { readonly key: string; readonly plan: WeakRef<ConvolutionPlan> } | undefined;

/**
 * Returns the product of two polynomials, given by their coefficients from s^0 upwards. The mode "circular" reduces the
 * product modulo s^N − 1, and "negacyclic" modulo s^N + 1, where N is the longer of the two lengths.
 */
export function convolve(a: ArrayLike<number>, b: ArrayLike<number>, mode: ConvolutionMode = "linear"): Float64Array {
  if (!MODES.includes(mode)) throw new RangeError(`"${mode}" is not a convolution mode. Use ${MODES.join(", ")}.`);
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  const linearLength = short.length === 0 ? 0 : short.length + long.length - 1;
  const length = mode === "linear" ? linearLength : long.length;
  if (short.length <= MAX_DIRECT_TAPS) return directProduct(short, long, length, mode === "negacyclic" ? -1 : 1);
  if (length > MAX_SIZE) {
    throw new RangeError(
      `The product would have ${length} values. Split the input so that each product has at most ${MAX_SIZE} values.`,
    );
  }
  // A DFT of type 3 evaluates a polynomial at the roots of s^N + 1, as type 1 does at the roots of s^N − 1.
  const plan = planFor(mode === "linear" ? nextFastSize(length) : length, mode === "negacyclic" ? 3 : 1);
  return spectralProduct(a, b, plan).slice(0, length);
}

/** Multiplies term by term, and substitutes `wrap` for s^length. */
function directProduct(short: ArrayLike<number>, long: ArrayLike<number>, length: number, wrap: number): Float64Array {
  const product = new Float64Array(length);
  for (let i = 0; i < short.length; i++) {
    const unwrapped = Math.min(long.length, length - i);
    for (let j = 0; j < unwrapped; j++) product[i + j] += short[i] * long[j];
    for (let j = unwrapped; j < long.length; j++) product[i + j - length] += wrap * short[i] * long[j];
  }
  return product;
}

function spectralProduct(a: ArrayLike<number>, b: ArrayLike<number>, plan: ConvolutionPlan): Float64Array {
  const { re, im } = plan;
  const values = "samples" in plan ? plan.samples : re;
  const transform = (coefficients: ArrayLike<number>) => {
    im.fill(0);
    values.fill(0, coefficients.length).set(coefficients);
    plan.forward();
  };
  transform(a);
  const [aRe, aIm] = [re.slice(), im.slice()];
  transform(b);
  for (let k = 0; k < re.length; k++) {
    const productRe = aRe[k] * re[k] - aIm[k] * im[k];
    im[k] = aRe[k] * im[k] + aIm[k] * re[k];
    re[k] = productRe;
  }
  plan.inverse();
  return values;
}

function planFor(size: number, type: 1 | 3): ConvolutionPlan {
  const key = `${size} ${type}`;
  const cached = lastPlan?.key === key ? lastPlan.plan.deref() : undefined;
  const plan = cached ?? (type === 1 ? planRealFft(size, { precision: 64 }) : planFft(size, { precision: 64, type }));
  lastPlan = { key, plan: new WeakRef(plan) };
  return plan;
}
