import { parseWindowName, type WindowName } from "../../dsp/windows.ts";
import { isSmooth } from "../../fft/radices.ts";
import { InputError } from "../../input-error.ts";
import { describeRange, isInRange, RANGES } from "../../option-ranges.ts";
import type { Corrections } from "../corrections.ts";

export const SCALES = ["tone", "density"] as const;
export const ENGINES = ["simd", "radix-2"] as const;
export type SpectrumScale = (typeof SCALES)[number];
export type FftEngine = (typeof ENGINES)[number];

export interface SpectrumOptions {
  readonly sampleRate: number;
  /** The FFT size in samples. The default is 8192. */
  readonly size?: number;
  /** The default is "hann". */
  readonly window?: WindowName;
  /** The fraction by which each frame overlaps the next, from 0 to below 1. The default is 0.5. */
  readonly overlap?: number;
  /** "tone" (the default) reads a sine's level in dBFS; "density" reads noise in dBFS/Hz. */
  readonly scale?: SpectrumScale;
  /** "simd" (the default) is the tuned FFT; "radix-2" is the one in plain TypeScript. */
  readonly engine?: FftEngine;
}

export interface SpectrumSettings extends Required<SpectrumOptions> {
  readonly corrections?: Corrections;
}

/** The settings that do not depend on the signal. */
export type FrameSettings = Omit<SpectrumSettings, "sampleRate">;

export const DEFAULT_FRAME_SETTINGS: FrameSettings = {
  size: 8192,
  window: "hann",
  overlap: 0.5,
  scale: "tone",
  engine: "simd",
};

export function resolveOptions(options: SpectrumOptions): SpectrumSettings {
  const sampleRate = options?.sampleRate;
  if (!(Number.isFinite(sampleRate) && sampleRate > 0)) {
    throw new InputError(`${sampleRate} is not a sample rate. Give it in Hz, such as 48000.`);
  }
  return { sampleRate, ...resolveFrameSettings(options) };
}

export function resolveFrameSettings(options: Partial<FrameSettings>): FrameSettings {
  const defaults = DEFAULT_FRAME_SETTINGS;
  const {
    size = defaults.size,
    overlap = defaults.overlap,
    scale = defaults.scale,
    engine = defaults.engine,
  } = options;
  if (!Number.isInteger(size) || !isInRange(size, RANGES.fftSize)) {
    throw new InputError(`${size} is not an FFT size. Use a whole number ${describeRange(RANGES.fftSize)}.`);
  }
  if (!(overlap >= 0 && hopLength({ size, overlap }) >= 1)) {
    throw new InputError(`An overlap of ${overlap} is not possible. Use a fraction from 0 to below 1, such as 0.75.`);
  }
  if (!SCALES.includes(scale)) throw new InputError(`"${scale}" is not a scale. Use ${SCALES.join(" or ")}.`);
  if (!ENGINES.includes(engine)) throw new InputError(`"${engine}" is not an engine. Use ${ENGINES.join(" or ")}.`);
  if (engine === "radix-2" && !isSmooth(size)) {
    throw new InputError(`${size} has a prime factor that is too large for the radix-2 engine. Use the simd engine.`);
  }
  return { size, window: parseWindowName(options.window ?? defaults.window), overlap, scale, engine };
}

/**
 * Returns the number of samples from one frame to the next. A tie rounds the overlap to even, as Python does, to agree
 * with SciPy.
 */
export function hopLength({ size, overlap }: Pick<FrameSettings, "size" | "overlap">): number {
  const overlapSamples = size * overlap;
  return size - (overlapSamples % 1 === 0.5 ? 2 * Math.round(overlapSamples / 2) : Math.round(overlapSamples));
}

export function binCount(size: number): number {
  return Math.floor(size / 2) + 1;
}

export function binFrequencies({ size, sampleRate }: Pick<SpectrumSettings, "size" | "sampleRate">): Float64Array {
  return Float64Array.from({ length: binCount(size) }, (_, bin) => (bin * sampleRate) / size);
}
