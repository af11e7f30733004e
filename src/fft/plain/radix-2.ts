/**
 * The radix-2 FFT in place: log2 N stages of the butterfly (a, b) → (a + b, a − b), with one twiddle factor each.
 * Decimation in time starts from bit-reversed order and twiddles b before the butterfly. Decimation in frequency
 * twiddles after the butterfly and ends in bit-reversed order.
 *
 * A stage works on `groups` groups of 2·half values. Within a group, value j is paired with value j + half, and their
 * twiddle factor is twiddles[j].
 */

import type { ComplexArray, FloatArray } from "../roots.ts";

export interface Radix2Stage {
  readonly groups: number;
  readonly half: number;
  readonly twiddles: ComplexArray<Float64Array>;
}

export function stageInTime(re: FloatArray, im: FloatArray, { groups, half, twiddles }: Radix2Stage): void {
  for (let start = 0; start < groups * 2 * half; start += 2 * half) {
    for (let j = 0, a = start, b = start + half; j < half; j++, a++, b++) {
      const rotatedRe = re[b] * twiddles.re[j] - im[b] * twiddles.im[j];
      const rotatedIm = re[b] * twiddles.im[j] + im[b] * twiddles.re[j];
      re[b] = re[a] - rotatedRe;
      im[b] = im[a] - rotatedIm;
      re[a] += rotatedRe;
      im[a] += rotatedIm;
    }
  }
}

export function stageInFrequency(re: FloatArray, im: FloatArray, { groups, half, twiddles }: Radix2Stage): void {
  for (let start = 0; start < groups * 2 * half; start += 2 * half) {
    for (let j = 0, a = start, b = start + half; j < half; j++, a++, b++) {
      const differenceRe = re[a] - re[b];
      const differenceIm = im[a] - im[b];
      re[a] += re[b];
      im[a] += im[b];
      re[b] = differenceRe * twiddles.re[j] - differenceIm * twiddles.im[j];
      im[b] = differenceRe * twiddles.im[j] + differenceIm * twiddles.re[j];
    }
  }
}
