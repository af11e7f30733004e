/** The output is summed in blocks of this many samples, which fit in the processor's cache. */
const BLOCK = 8192;

/** Returns the full convolution, computed from its definition in float64. */
export function directConvolution(input, taps) {
  const output = new Float64Array(input.length + taps.length - 1);
  const padded = new Float64Array(input.length + 2 * BLOCK);
  padded.set(input, BLOCK);
  const delays = [];
  for (let delay = 0; delay < taps.length; delay++) if (taps[delay] !== 0) delays.push(delay);
  for (let start = 0; start < output.length; start += BLOCK) {
    const sum = output.subarray(start, start + BLOCK);
    const overlapping = delays.filter((delay) => delay < start + sum.length && delay + input.length > start);
    const gains = Float64Array.from(overlapping, (delay) => taps[delay]);
    const offsets = Int32Array.from(overlapping, (delay) => BLOCK + start - delay);
    for (let first = 0; first < gains.length; first += 4) addFourTerms(sum, padded, gains, offsets, first);
  }
  return output;
}

/** Adds four scaled copies of the samples in one pass. A term past the end of `gains` counts as zero. */
function addFourTerms(sum, samples, gains, offsets, first) {
  const [a = 0, b = 0, c = 0, d = 0] = gains.subarray(first, first + 4);
  const [i = 0, j = 0, k = 0, l = 0] = offsets.subarray(first, first + 4);
  for (let n = 0, { length } = sum; n < length; n++)
    sum[n] += a * samples[i + n] + b * samples[j + n] + c * samples[k + n] + d * samples[l + n];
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
