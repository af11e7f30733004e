/**
 * The values that each numeric option accepts. The command line's parsers, the settings' schema, the window's controls
 * and the checks in src/api all read this table. A range may grow, but never shrinks, because stored settings must
 * still open. Limits that depend on the signal, such as half the sample rate, are checked where the signal is known.
 */

import { InputError } from "./input-error.ts";

/** Both ends are included. An option with no unit is a count. */
export interface OptionRange {
  readonly min: number;
  readonly max: number;
  readonly unit?: "dB" | "dBFS" | "dB SPL" | "dB/oct" | "Hz" | "s" | "ms";
}

export const RANGES = {
  sampleRate: { min: 1000, max: 1_536_000, unit: "Hz" },
  channelCount: { min: 1, max: 64 },
  frequency: { min: 0, max: 1e8, unit: "Hz" },
  /** For a tone or a logarithmic axis, which cannot start at 0 Hz. */
  positiveFrequency: { min: 1, max: 1e6, unit: "Hz" },
  duration: { min: 0.01, max: 1e6, unit: "s" },
  tilt: { min: -12, max: 12, unit: "dB/oct" },

  // Analysis
  fftSize: { min: 16, max: 2 ** 22 },
  /** Of octave bands and of smoothing. 3 means third octaves. */
  bandsPerOctave: { min: 1, max: 48 },
  averagingTime: { min: 0.01, max: 600, unit: "s" },
  splOffset: { min: -200, max: 300, unit: "dB" },
  calibratorLevel: { min: 0, max: 200, unit: "dB SPL" },
  tolerance: { min: 0, max: 600, unit: "dB" },
  triggerLevel: { min: -300, max: 300, unit: "dB" },
  holdOff: { min: 0, max: 1e6, unit: "s" },
  /** The window saves each snapshot through the host, so it cannot record as often as `duration` allows. */
  liveInterval: { min: 0.1, max: 1e6, unit: "s" },

  // Test signals
  /** A float file can hold levels above full scale. */
  fileLevel: { min: -200, max: 20, unit: "dBFS" },
  playbackLevel: { min: -120, max: 0, unit: "dBFS" },
  repeatTime: { min: 0.05, max: 600, unit: "s" },

  // Filters
  taps: { min: 1, max: 2 ** 22 },
  /** The rounding of float32 taps allows little more than this. */
  attenuation: { min: 10, max: 140, unit: "dB" },
  channelDelay: { min: 0, max: 10_000, unit: "ms" },
  latency: { min: 5, max: 500, unit: "ms" },

  // Measurement and correction
  /** The sample rate lowers both maxima, because a sweep and its decay must fit into one FFT. */
  sweepTime: { min: 0.5, max: 3200, unit: "s" },
  decayTime: { min: 0.1, max: 3200, unit: "s" },
  /** The window's Length field, which serves sweeps, noise and music alike. */
  liveMeasurementTime: { min: 2, max: 60, unit: "s" },
  liveDecayTime: { min: 0.5, max: 20, unit: "s" },
  /** A gate, or the time that a view shows after the direct sound. */
  gate: { min: 0.1, max: 20_000, unit: "ms" },
  /** An impulse response is analyzed with bins of 1 Hz, and a second of it must fit into the largest FFT. */
  impulseSampleRate: { min: 100, max: 4_000_000, unit: "Hz" },
  windowCycles: { min: 2, max: 100 },
  bassShelf: { min: -24, max: 24, unit: "dB" },
  targetOffset: { min: -40, max: 40, unit: "dB" },
  maxBoost: { min: 0, max: 40, unit: "dB" },
  parametricBands: { min: 1, max: 32 },

  // The window's input
  /** The rates at which Chromium can play. */
  windowSampleRate: { min: 3000, max: 768_000, unit: "Hz" },
  /** The most channels that a Web Audio node can have. */
  windowChannelCount: { min: 1, max: 32 },

  // Display
  levelAxis: { min: -240, max: 60, unit: "dB" },
  overlayOffset: { min: -400, max: 400, unit: "dB" },
  scopeTime: { min: 0.1, max: 200, unit: "ms" },
  historyTime: { min: 1, max: 600, unit: "s" },
} as const satisfies Record<string, OptionRange>;

/** The values in the window's lists. The command line also accepts the numbers between them. */
export const CHOICES = {
  fftSize: [256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 44100, 48000, 65536, 131072, 262144, 524288, 1048576],
  overlap: [0, 0.5, 0.75, 0.875, 0.9375, 0.96875],
  bandsPerOctave: [1, 2, 3, 6, 12, 24, 48],
  frequencyAxis: ["log", "linear"],
} as const;

export const isInRange = (value: number, { min, max }: OptionRange): boolean => value >= min && value <= max;

/** Returns text such as "from 0 to 40 dB". */
export const describeRange = ({ min, max, unit }: OptionRange): string =>
  `from ${min} to ${max}${unit ? ` ${unit}` : ""}`;

/** Throws an InputError that names the option if its value is out of range. An absent value passes. */
export function checkRange(option: string, value: number | undefined, range: OptionRange): void {
  if (value !== undefined && !isInRange(value, range))
    throw new InputError(
      `The ${option} cannot be ${value}${range.unit ? ` ${range.unit}` : ""}. Use a number ${describeRange(range)}.`,
    );
}

/** Throws an InputError if an input's sample rate is out of range. `consumer` names what has that limit. */
export function checkSampleRate(name: string, sampleRate: number, range: OptionRange, consumer: string): void {
  if (!isInRange(sampleRate, range))
    throw new InputError(
      `${name} has a sample rate of ${sampleRate} Hz, but ${consumer} needs a rate ${describeRange(range)}. Resample it.`,
    );
}
