/** Designs the equalizer that brings measured speakers to a target. */

import type { Equalizer, FilterChain, Fir } from "../filter/filter.ts";
import { measureResponse } from "../filter/response.ts";
import { type CorrectionOptions, designCorrection, predictOutcome } from "../measure/correction/correction.ts";
import { fitParametric } from "../measure/correction/parametric.ts";
import { correctEachSpeaker, groupBySpeaker, type SpeakerCorrection } from "../measure/correction/speakers.ts";
import { fromImpulse, type Measurement } from "../measure/measurement.ts";
import { checkRange, RANGES } from "../option-ranges.ts";

export interface CorrectOptions extends CorrectionOptions {
  /** The sample rate at which parametric bands are fitted. */
  readonly sampleRate: number;
  /** Gives each speaker its own filter, gain and delay. Otherwise one filter corrects the mean of all speakers. */
  readonly eachChannel?: boolean;
  /** Declares that all recordings started at the same instant, so that their delays compare without timing marks. */
  readonly sameLatency?: boolean;
  /** The maximum number of peaks and shelves for each speaker. If it is 0 or absent, the filter follows an arbitrary gain curve. */
  readonly parametric?: number;
}

export interface CorrectionFilter {
  readonly shape: Equalizer;
  readonly eachChannel: boolean;
  /** One part for each speaker if `eachChannel` is true, and otherwise a single part for all of them. */
  readonly speakerCorrections: readonly SpeakerCorrection[];
  readonly headroomDb: number;
}

const meansOf = ({ speakers }: Pick<SpeakerCorrection, "speakers">) => speakers.map(({ mean }) => mean);

/** Makes the start of the recording the timing reference of a measurement that has none. */
export const fromRecordingStart = (measurement: Measurement): Measurement => ({
  ...measurement,
  timingReferenceSeconds: measurement.timingReferenceSeconds ?? 0,
});

/** Averages the positions of each speaker, and corrects the averages. Throws an InputError if they cannot be corrected. */
export function correct(measurements: readonly Measurement[], options: CorrectOptions): CorrectionFilter {
  const { eachChannel = false, parametric, sampleRate } = options;
  checkRange("maximum boost", options.maxBoostDb, RANGES.maxBoost);
  checkRange("number of bands", parametric || undefined, RANGES.parametricBands);
  const speakers = groupBySpeaker(options.sameLatency ? measurements.map(fromRecordingStart) : measurements);
  const ideal = eachChannel
    ? correctEachSpeaker(speakers, options)
    : [{ speakers, correction: designCorrection(meansOf({ speakers }), options), gainDb: 0 }];
  const speakerCorrections = ideal.map((part) => {
    const fitted = parametric ? fitParametric(part.correction, meansOf(part), parametric, sampleRate) : part.correction;
    // A speaker that is turned down needs that much less headroom.
    return { ...part, correction: { ...fitted, headroomDb: Math.max(0, fitted.headroomDb + part.gainDb) } };
  });
  const chain = eachChannel
    ? { bands: [], perChannel: channelChains(speakerCorrections) }
    : chainOf(speakerCorrections[0]);
  const headroomDb = Math.max(...speakerCorrections.map(({ correction }) => correction.headroomDb));
  return { shape: { kind: "equalizer", ...chain }, eachChannel, speakerCorrections, headroomDb };
}

const chainOf = ({ correction: { bands, curve } }: SpeakerCorrection): FilterChain =>
  bands ? { bands } : { bands: [], curve };

/** Returns a filter chain for each output channel. A channel that was not measured passes unchanged. */
function channelChains(speakerCorrections: readonly SpeakerCorrection[]): FilterChain[] {
  const chains: FilterChain[] = [];
  for (const part of speakerCorrections) {
    chains[part.speakers[0].channel] = {
      ...chainOf(part),
      gainDb: Number(part.gainDb.toFixed(2)),
      delayMs: Number((1000 * (part.delaySeconds ?? 0)).toFixed(3)),
    };
  }
  return Array.from(chains, (chain) => chain ?? { bands: [] });
}

/** Predicts the result again from the taps of the finished FIR, because a short FIR does not follow its curve. */
export function predictFromTaps({ speakerCorrections, eachChannel }: CorrectionFilter, fir: Fir): SpeakerCorrection[] {
  return speakerCorrections.map((part) => {
    const taps = { ...fir, channels: [fir.channels[eachChannel ? part.speakers[0].channel : 0]] };
    const outcome = predictOutcome(fromImpulse(taps)[0], meansOf(part), part.correction.target);
    const headroomDb = Math.max(0, measureResponse(taps).peakGainDb);
    return { ...part, correction: { ...part.correction, ...outcome, headroomDb } };
  });
}
