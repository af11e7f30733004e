/** Returns the full convolution, computed from its definition in float64. */
export function directConvolution(input, taps) {
  const samples = new Float64Array(input);
  const output = new Float64Array(input.length + taps.length - 1);
  for (let k = 0; k < taps.length; k++) if (taps[k] !== 0) addScaled(output.subarray(k), samples, taps[k]);
  return output;
}

function addScaled(sum, samples, gain) {
  for (let n = 0, { length } = samples; n < length; n++) sum[n] += gain * samples[n];
}

/** Returns the complex response of an FIR filter at one frequency, by Horner's rule. */
export function frequencyResponse(taps, hz, sampleRate = 48000) {
  const cos = Math.cos((2 * Math.PI * hz) / sampleRate);
  const sin = -Math.sin((2 * Math.PI * hz) / sampleRate);
  let re = 0;
  let im = 0;
  for (let n = taps.length - 1; n >= 0; n--) {
    const rotatedRe = re * cos - im * sin;
    im = re * sin + im * cos;
    re = rotatedRe + taps[n];
  }
  return { re, im };
}

export function gainDb(taps, hz, sampleRate = 48000) {
  const { re, im } = frequencyResponse(taps, hz, sampleRate);
  return 10 * Math.log10(re * re + im * im);
}

export const logSpaced = (from, to, count) =>
  Array.from({ length: count }, (_, n) => from * (to / from) ** (n / (count - 1)));
