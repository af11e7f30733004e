/** The whole convolution by its definition, in float64. */
export function directConvolution(input, taps) {
  const output = new Float64Array(input.length + taps.length - 1);
  for (let k = 0; k < taps.length; k++) {
    const tap = taps[k];
    if (tap !== 0) for (let n = 0; n < input.length; n++) output[n + k] += tap * input[n];
  }
  return output;
}

/** The gain of these taps at one frequency, by a direct sum. */
export function gainDb(taps, hz, sampleRate = 48000) {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * hz) / sampleRate));
  let re = 0;
  let im = 0;
  for (let n = 0; n < taps.length; n++) {
    const turned = re * cos - im * sin;
    im = re * sin + im * cos;
    re = turned + taps[n];
  }
  return 10 * Math.log10(re * re + im * im);
}

export const logSpaced = (from, to, count) =>
  Array.from({ length: count }, (_, n) => from * (to / from) ** (n / (count - 1)));
