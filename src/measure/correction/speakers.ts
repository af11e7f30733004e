/** A correction for each speaker, with their levels and delays evened. */

import { lastFrequency, medianLevel } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import type { Equalizer, FilterChain } from "../../filter/filter.ts";
import { withErrorPrefix } from "../../input-error.ts";
import { meanResponse, type Response } from "../response.ts";
import { meanOf } from "../statistics.ts";
import { type Correction, type CorrectionOptions, designCorrection } from "./correction.ts";

/** One speaker, measured at one position. */
export interface Position {
  /** The output channel, from 0. */
  readonly speaker: number;
  readonly response: Response;
  /** When its direct sound arrives, in seconds after a time that all speakers share. Undefined where there is none. */
  readonly arrival?: number;
}

export interface Speaker extends Position {
  readonly positions: number;
}

export interface CorrectedSpeaker extends Speaker {
  readonly correction: Correction;
  /** Takes it down to the quietest speaker. */
  readonly gainDb: number;
  /** In seconds, to arrive with the latest speaker. Undefined unless every speaker's arrival is known. */
  readonly delay?: number;
}

const TREBLE = { toHz: 12000, maxFallDb: 20 };

/** In the order of their channels, each with the mean power and the mean arrival of its positions. */
export function speakersOf(positions: readonly Position[]): Speaker[] {
  const channels = [...new Set(positions.map(({ speaker }) => speaker))].sort((a, b) => a - b);
  return channels.map((speaker) => {
    const own = positions.filter((each) => each.speaker === speaker);
    const arrivals = own.flatMap(({ arrival }) => arrival ?? []);
    return {
      speaker,
      positions: own.length,
      response: meanResponse(own.map(({ response }) => response)),
      arrival: arrivals.length > 0 ? meanOf(arrivals) : undefined,
    };
  });
}

/** One filter for all: it corrects their mean, and its prediction is the worst speaker's. */
export function correctTogether(speakers: readonly Speaker[], options: CorrectionOptions): Correction {
  const responses = speakers.map(({ response }) => response);
  return designCorrection(meanResponse(responses), options, responses);
}

/** Above a correction that ends early, only the gain can match the speakers. Undefined where one has no treble. */
function trebleLevels(speakers: readonly Speaker[], inRange: readonly number[], toHz: number): number[] | undefined {
  const fromHz = Math.SQRT2 * toHz;
  const topHz = Math.min(TREBLE.toHz, ...speakers.map(({ response }) => lastFrequency(response)));
  if (topHz < 2 * fromHz) return undefined;
  const levels = speakers.map(({ response }) => medianLevel(smoothed(response, 3), fromHz, topHz));
  return levels.every((db, index) => db > inRange[index] - TREBLE.maxFallDb) ? levels : undefined;
}

export function correctEach(speakers: readonly Speaker[], options: CorrectionOptions): CorrectedSpeaker[] {
  const design = ({ speaker, response }: Speaker, movedDb = 0) =>
    withErrorPrefix(`Channel ${speaker + 1}`, () =>
      designCorrection(response, { ...options, offsetDb: (options.offsetDb ?? 0) + movedDb }),
    );
  const alone = speakers.map((each) => design(each));
  const inRange = alone.map(({ levelDb }) => levelDb);
  const levels = trebleLevels(speakers, inRange, options.toHz) ?? inRange;
  // After the gains, all targets lie at one level.
  const excess = meanOf(inRange.map((db, index) => db - levels[index]));
  const corrections =
    levels === inRange ? alone : speakers.map((each, index) => design(each, levels[index] + excess - inRange[index]));
  const quietest = Math.min(...levels);
  const arrivals = speakers.flatMap(({ arrival }) => arrival ?? []);
  return speakers.map((speaker, index) => ({
    ...speaker,
    correction: corrections[index],
    gainDb: quietest - levels[index],
    delay: arrivals.length === speakers.length ? Math.max(...arrivals) - arrivals[index] : undefined,
  }));
}

/** All in one filter. `chainOf` gives a speaker's own EQ. A channel that was not measured passes unchanged. */
export function equalizerOf(
  speakers: readonly CorrectedSpeaker[],
  chainOf = ({ correction }: CorrectedSpeaker): FilterChain => ({ bands: [], curve: correction.curve }),
): Equalizer {
  const perChannel = Array.from({ length: speakers[speakers.length - 1].speaker + 1 }, (_, channel): FilterChain => {
    const own = speakers.find(({ speaker }) => speaker === channel);
    return own
      ? {
          ...chainOf(own),
          gainDb: Number(own.gainDb.toFixed(2)),
          delayMs: Number((1000 * (own.delay ?? 0)).toFixed(3)),
        }
      : { bands: [] };
  });
  return { kind: "equalizer", bands: [], perChannel };
}
