import { powerToDb, SILENCE_DB } from "../../dsp/decibels.ts";
import type { WindowName } from "../../dsp/windows.ts";
import { modelLobe, type WindowLobe } from "./window-lobe.ts";

export interface Peak {
  /** The frequency in Hz, interpolated between bins. */
  readonly frequency: number;
  /** The tone's level in dBFS, corrected for the window's scalloping loss. */
  readonly level: number;
}

export interface PeakFinderOptions {
  readonly sampleRate: number;
  readonly size: number;
  readonly window: WindowName;
  readonly length: number;
  /** The factor that converts the spectrum's power to the tone scale. */
  readonly toTonePower: number;
  /**
   * The corrections as factors of power. `gainAt` works at any frequency. `gains` has one for each bin, and is absent
   * if there are no corrections.
   */
  readonly gainAt: (hz: number) => number;
  readonly gains?: Float32Array;
}

/** How many peaks a spectrum lists. */
const PEAK_COUNT = 10;
/** The number of extra candidates. Interpolation can change their order, and side lobes are dropped. */
const SPARE_CANDIDATES = 8;
/** A maximum counts as a separate tone only if it is this far (3 dB) above the leakage of every stronger tone. */
export const LEAKAGE_MARGIN = Math.SQRT2;
/**
 * Every peak but the strongest must fall by 3 dB on both sides within this many bins. That excludes ripple on a smooth
 * floor.
 */
const FALL_WITHIN_BINS = 8;
/** At 140 dB below the strongest bin, float32 rounding creates false maxima. */
export const ROUNDING_FLOOR = 1e-14;

/** Returns a function that finds the strongest tones in a power spectrum, strongest first. 0 Hz is not a tone. */
export function createPeakFinder(options: PeakFinderOptions): (power: ArrayLike<number>, count?: number) => Peak[] {
  const { sampleRate, size, toTonePower, gainAt, gains } = options;
  let model: WindowLobe | undefined;
  const maxDistance = Math.min(size / 2, (FALL_WITHIN_BINS * size) / options.length);

  return (power, count = PEAK_COUNT) => {
    model ??= modelLobe(options.window, options.length, size);
    const lobe = model;
    // The two-sided spectrum, which is mirrored at half the rate and has no halved bins at its ends.
    const twoSided = (bin: number) => power[Math.min(bin, size - bin)] * (bin === 0 || 2 * bin === size ? 2 : 1);
    const refine = (bin: number) => {
      if (2 * bin === size) return { bin, amplitude: Math.sqrt(power[bin]) };
      const [below, own, above] = [bin - 1, bin, bin + 1].map((each) => Math.sqrt(twoSided(each)));
      const { offset, amplitude } = lobe.fit(own, Math.max(below, above), Math.min(below, above));
      return { bin: above > below ? bin + offset : bin - offset, amplitude };
    };

    const maxima = highestMaxima(power, gains, twoSided, count + SPARE_CANDIDATES);
    const floor = ROUNDING_FLOOR * Math.max(power[0], power[maxima[0]]);
    const standsOut = (bin: number) =>
      [-1, 1].every((side) => {
        for (let step = 1; step <= maxDistance; step++)
          if (twoSided(Math.abs(bin + side * step)) < power[bin] / 2) return true;
        return false;
      });
    const candidates = maxima.filter((bin, rank) => power[bin] > floor && (rank === 0 || standsOut(bin))).map(refine);
    candidates.sort((a, b) => b.amplitude - a.amplitude);
    const tones: typeof candidates = [];
    for (const { bin, amplitude } of candidates) {
      const leaked = tones.some(
        (tone) => amplitude < LEAKAGE_MARGIN * tone.amplitude * lobe.leakage(Math.abs(bin - tone.bin)),
      );
      if (!leaked) tones.push({ bin, amplitude });
    }
    return tones
      .map(({ bin, amplitude }) => {
        const frequency = (bin * sampleRate) / size;
        return { frequency, level: powerToDb(amplitude ** 2 * toTonePower * gainAt(frequency)) };
      })
      .filter(({ level }) => level > SILENCE_DB)
      .sort((a, b) => b.level - a.level)
      .slice(0, count);
  };
}

/**
 * Returns the bins of the highest local maxima. Maxima are found in the uncorrected power, and ranked by the corrected
 * power.
 */
function highestMaxima(
  power: ArrayLike<number>,
  gains: Float32Array | undefined,
  twoSided: (bin: number) => number,
  count: number,
): number[] {
  const found: { bin: number; height: number }[] = [];
  let weakest = 0;
  for (let bin = 1; bin < power.length; bin++) {
    const height = gains ? power[bin] * gains[bin] : power[bin];
    if (height <= weakest) continue;
    const own = twoSided(bin);
    if (own <= twoSided(bin - 1) || own < twoSided(bin + 1)) continue;
    const rank = found.findIndex((other) => other.height < height);
    found.splice(rank < 0 ? found.length : rank, 0, { bin, height });
    if (found.length > count) found.pop();
    if (found.length === count) weakest = found[count - 1].height;
  }
  return found.map(({ bin }) => bin);
}
