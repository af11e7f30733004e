/** Groups measurements by speaker, and matches the levels and delays of several speakers. */

import { medianLevel } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { withErrorPrefix } from "../../input-error.ts";
import { meanByPower } from "../arithmetic.ts";
import { arrivalSeconds, type Measurement, validRange } from "../measurement.ts";
import { meanOf } from "../statistics.ts";
import { type Correction, type CorrectionOptions, designCorrection } from "./correction.ts";

export interface Speaker {
  /** The output channel, counted from 0. */
  readonly channel: number;
  /** One measurement for each microphone position. */
  readonly positions: readonly Measurement[];
  readonly mean: Measurement;
}

/** A correction, and the speakers that it was designed for. */
export interface SpeakerCorrection {
  readonly speakers: readonly Speaker[];
  readonly correction: Correction;
  /** The gain that turns this speaker down to the level of the quietest one. */
  readonly gainDb: number;
  /** The delay that aligns this speaker with the latest one. It is undefined unless every arrival time is known. */
  readonly delaySeconds?: number;
}

/** Treble levels are compared up to `maxHz`. A speaker that is more than `maxDropDb` down there has no treble. */
const TREBLE = { maxHz: 12000, maxDropDb: 20 };

/** Returns the output channel to correct. A measurement that names no speaker belongs to its channel in the file. */
export const speakerChannel = ({ speaker, fileChannel }: Measurement): number => speaker ?? fileChannel ?? 0;

/** Returns the speakers in channel order. */
export function groupBySpeaker(measurements: readonly Measurement[]): Speaker[] {
  const channels = [...new Set(measurements.map(speakerChannel))].sort((a, b) => a - b);
  return channels.map((channel) => {
    const positions = measurements.filter((each) => speakerChannel(each) === channel);
    return { channel, positions, mean: meanByPower(positions) };
  });
}

/** Designs a correction for each speaker, with the gain and the delay that match it to the others. */
export function correctEachSpeaker(speakers: readonly Speaker[], options: CorrectionOptions): SpeakerCorrection[] {
  const design = ({ channel, mean }: Speaker, extraOffsetDb = 0) =>
    withErrorPrefix(`Channel ${channel + 1}`, () =>
      designCorrection([mean], { ...options, offsetDb: (options.offsetDb ?? 0) + extraOffsetDb }),
    );
  const independent = speakers.map((each) => design(each));
  const medians = independent.map(({ levelDb }) => levelDb);
  const treble = trebleLevels(speakers, medians, options.toHz);
  const levels = treble ?? medians;
  // The targets are moved so that they all lie at one level once the gains are applied.
  const aboveTrebleDb = meanOf(medians.map((db, index) => db - levels[index]));
  const arrivals = speakers.flatMap(({ mean }) => arrivalSeconds(mean) ?? []);
  return speakers.map((speaker, index) => ({
    speakers: [speaker],
    correction: treble ? design(speaker, levels[index] + aboveTrebleDb - medians[index]) : independent[index],
    gainDb: Math.min(...levels) - levels[index],
    delaySeconds: arrivals.length === speakers.length ? Math.max(...arrivals) - arrivals[index] : undefined,
  }));
}

/**
 * Returns each speaker's level above the corrected range, where only the gain can match the speakers.
 * Returns undefined if less than an octave lies above that range, or if a speaker has no treble.
 */
function trebleLevels(speakers: readonly Speaker[], medians: number[], correctedToHz: number): number[] | undefined {
  const fromHz = Math.max(Math.SQRT2 * correctedToHz, ...speakers.map(({ mean }) => validRange(mean).fromHz));
  const toHz = Math.min(TREBLE.maxHz, ...speakers.map(({ mean }) => validRange(mean).toHz));
  if (toHz < 2 * fromHz) return undefined;
  const levels = speakers.map(({ mean }) => medianLevel(smoothed(mean, 3), fromHz, toHz));
  return levels.every((db, index) => db > medians[index] - TREBLE.maxDropDb) ? levels : undefined;
}
