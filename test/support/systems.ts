/** Simulated loudspeakers and rooms, made without the code under test. */

const RATE = 48000;

/** Filters a signal through the Audio EQ Cookbook's peaking filters. Each peak is [frequency in Hz, gain in dB, Q]. */
export function throughPeaks(samples, peaks) {
  const signal = new Float64Array(samples);
  for (const [hz, db, q] of peaks) {
    const cos = Math.cos((2 * Math.PI * hz) / RATE);
    const alpha = Math.sin((2 * Math.PI * hz) / RATE) / (2 * q);
    const a = 10 ** (db / 40);
    for (let n = 0, x1 = 0, x2 = 0, y1 = 0, y2 = 0; n < signal.length; n++) {
      const x = signal[n];
      signal[n] =
        ((1 + alpha * a) * x - 2 * cos * (x1 - y1) + (1 - alpha * a) * x2 - (1 - alpha / a) * y2) / (1 + alpha / a);
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = signal[n];
    }
  }
  return new Float32Array(signal);
}

/** Returns the gain of those peaking filters, from their analogue prototype. */
export function peaksDb(peaks, hz) {
  return peaks.reduce((sum, [centre, db, q]) => {
    const [w, a] = [Math.tan((Math.PI * hz) / RATE) / Math.tan((Math.PI * centre) / RATE), 10 ** (db / 40)];
    return sum + 20 * Math.log10(Math.hypot(1 - w * w, (a * w) / q) / Math.hypot(1 - w * w, w / (a * q)));
  }, 0);
}

/** Shifts a signal by a whole number of samples, which may be negative, and keeps its length. */
export function delayed(samples, delaySamples) {
  const output = samples.slice().fill(0);
  output.set(samples.subarray(Math.max(0, -delaySamples), samples.length - delaySamples), Math.max(0, delaySamples));
  return output;
}

/** Resamples a signal as a clock that is `ppm` fast would record it. The interpolator is a windowed sinc of 48 taps. */
export function resampled(samples, ppm) {
  const padded = new Float32Array(Math.ceil(1.01 * samples.length) + 48);
  padded.set(samples, 23);
  return samples.map((_, n) => {
    const position = n * (1 - ppm / 1e6);
    const first = 23 + Math.floor(position);
    const fraction = position - Math.floor(position);
    const sin = Math.sin(Math.PI * fraction);
    let sum = 0;
    for (let k = -23; k <= 24; k++) {
      const distance = fraction - k;
      const bell = 1 - (distance * distance) / 576;
      const cube = bell * bell * bell;
      sum += padded[first + k] * (distance === 0 ? 1 : ((k & 1 ? -sin : sin) / (Math.PI * distance)) * cube * cube);
    }
    return sum;
  });
}
