/**
 * Sources whose every reading is known from a closed form. Each channel in use has one tone and its second harmonic.
 * At 8 kHz, all of them lie on a bin of every FFT size from 256 up, and well inside a third-octave band.
 */

import { RATE } from "./scripted-system.ts";

export const HARMONIC_DB = -40;

export const SOURCES = {
  usb: { name: "USB", channels: [{ name: "Input", hz: 250, db: -20 }] },
  mixer: { name: "Mixer", channels: [{ name: "Left" }, { name: "Right", hz: 500, db: -32 }] },
  file: {
    name: "tones.wav",
    channels: [
      { name: "Left", hz: 250, db: -12 },
      { name: "Right", hz: 1000, db: -18 },
    ],
  },
};

const PERIOD_FRAMES = RATE / 250;

/** Returns the sample for a frame's number and a channel. */
export function signalOf({ channels }) {
  const periods = channels.map(({ hz = 0, db = 0 }) =>
    Array.from({ length: PERIOD_FRAMES }, (_, frame) => {
      const phase = (2 * Math.PI * hz * frame) / RATE;
      return 10 ** (db / 20) * (Math.sin(phase) + 10 ** (HARMONIC_DB / 20) * Math.sin(2 * phase));
    }),
  );
  return (frame, channel) => periods[channel][frame % PERIOD_FRAMES];
}

/** IEC 61672-1, annex E. */
export function weightingDb(weighting, hz) {
  const squared = hz * hz;
  const c = (12194 ** 2 * squared) / ((squared + 20.6 ** 2) * (squared + 12194 ** 2));
  const a = (c * squared) / Math.sqrt((squared + 107.7 ** 2) * (squared + 737.9 ** 2));
  return { Z: 0, A: 20 * Math.log10(a) + 2, C: 20 * Math.log10(c) + 0.062 }[weighting];
}

/** The two stages of ITU-R BS.1770's K-weighting at 48 kHz, as numerators and denominators. */
const K_WEIGHTING = [
  [
    [1.53512485958697, -2.69169618940638, 1.19839281085285],
    [1, -1.69065929318241, 0.73248077421585],
  ],
  [
    [1, -2, 1],
    [1, -1.99004745483398, 0.99007225036621],
  ],
];

export function loudnessOf({ channels }) {
  const powers = channels.map(({ hz, db }) => {
    if (!hz) return 0;
    const sum = (taps, wave) => taps.reduce((total, tap, n) => total + tap * wave((2 * Math.PI * hz * n) / 48000), 0);
    const gain = (taps) => sum(taps, Math.cos) ** 2 + sum(taps, Math.sin) ** 2;
    return K_WEIGHTING.reduce((power, [b, a]) => (power * gain(b)) / gain(a), 10 ** (db / 10) / 2);
  });
  return -0.691 + 10 * Math.log10(powers.reduce((sum, power) => sum + power));
}

/** The noise bandwidth of each window in bins (Harris, 1978). */
export const NOISE_BANDWIDTH_BINS = { Hann: 1.5, "Blackman-Harris": 2.0044 };

/** Returns the unit of levels that were measured with these settings. */
export const unitFor = ({ offsetDb, weighting }, isDensity = false) =>
  `${offsetDb === undefined ? "dBFS" : "dB SPL"}${weighting === "Z" ? "" : `(${weighting})`}${isDensity ? "/Hz" : ""}`;

/** Returns what a channel reads at a frequency with these settings, or undefined if it has no tone there. */
export function levelAt(channel, hz, { offsetDb = 0, weighting, size, window }, isDensity = false) {
  const db = [channel.db, channel.db + HARMONIC_DB][hz / channel.hz - 1];
  const widthDb = isDensity ? 10 * Math.log10((NOISE_BANDWIDTH_BINS[window] * RATE) / size) : 0;
  return db === undefined ? undefined : db + weightingDb(weighting, hz) + offsetDb - widthDb;
}
