import { type FftPlan, floatArray, type Precision, type RealFftPlan } from "./plan.ts";
import type { FloatArray } from "./roots.ts";

/** Plans a real FFT of odd size. Its samples cannot be packed in pairs, so it uses a complex FFT of the full size. */
export function oddRealFft(complex: FftPlan<FloatArray>, precision: Precision): RealFftPlan<FloatArray> {
  const { size, re, im } = complex;
  const bins = (size + 1) / 2;
  const samples = floatArray(precision, size);
  return {
    size,
    samples,
    re: re.subarray(0, bins),
    im: im.subarray(0, bins),
    forward() {
      re.set(samples);
      im.fill(0);
      complex.forward();
      im[0] = 0;
    },
    inverse() {
      im[0] = 0;
      for (let k = 1; k < bins; k++) {
        re[size - k] = re[k];
        im[size - k] = -im[k];
      }
      complex.inverse();
      samples.set(re);
    },
  };
}
