/**
 * Calculates the ISO 3382 parameters in octaves or third octaves, and the STI. Each is a number or a reason for its
 * absence.
 */

import { bandCentres, halfBand } from "../../analysis/spectrum/bands.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import type { ImpulseResponse } from "../impulse.ts";
import { fitLine } from "../line-fit.ts";
import { type BandDecay, bandDecays } from "./band-decay.ts";
import { speechTransmissionIndex } from "./speech.ts";

export const DECAY_TIMES = ["edt", "t20", "t30"] as const;
export const ROOM_PARAMETERS = [...DECAY_TIMES, "c50", "c80", "d50", "ts"] as const;
export type DecayTime = (typeof DECAY_TIMES)[number];
export type RoomParameter = (typeof ROOM_PARAMETERS)[number];

/** A line that was fitted to a decay curve. Its level at time t is `startDb` − 60·t/`seconds`. */
export interface DecayLine {
  readonly seconds: number;
  readonly startDb: number;
  /** True if the decay is so far from straight that no single time describes it well. */
  readonly bent: boolean;
}

export interface RoomBand {
  /** The exact centre frequency in Hz. */
  readonly frequency: number;
  /** Times are in seconds, clarity is in dB, and D50 runs from 0 to 1. */
  readonly values: Partial<Record<RoomParameter, number>>;
  /** The reason for each parameter that has no value. */
  readonly reasons: Partial<Record<RoomParameter, string>>;
  /**
   * The Schroeder curve: the remaining energy in dB relative to the total, at even steps from the onset to the noise.
   */
  readonly decay?: { readonly stepSeconds: number; readonly levels: readonly number[] };
  readonly lines: Partial<Record<DecayTime, DecayLine>>;
}

export interface Room {
  readonly bands: readonly RoomBand[];
  /** The speech transmission index from 0 to 1, or the reason why there is none. */
  readonly sti: number | string;
}

const RANGE = { fromHz: 50, toHz: 10000 };
const SPEECH_RANGE = { fromHz: 125, toHz: 8000 };
const FITS = {
  edt: { fromDb: 0, toDb: -10, minRangeDb: 20 },
  t20: { fromDb: -5, toDb: -25, minRangeDb: 35 },
  t30: { fromDb: -5, toDb: -35, minRangeDb: 45 },
} as const;
const MIN_ENERGY_RANGE_DB = 20;
/** The minimum product of bandwidth and decay time. Below it, the band filter's own decay distorts the reading. */
const MIN_PRODUCT = 16;
const TOO_SHORT = "the decay is too short to tell from the band filter's own";
/** A decay counts as bent if its line explains less than this fraction of its variance. */
const MIN_FIT = 0.9;
const STEP_SECONDS = 0.001;

export function measureRoom(impulse: ImpulseResponse, perOctave: 1 | 3 = 1): Room {
  const decayOf = bandDecays(impulse);
  const decayAt = (centre: number, parts: number) =>
    decayOf({ fromHz: centre / halfBand(parts), toHz: centre * halfBand(parts) });
  const octaves = new Map(bandCentres(1, RANGE, RANGE.toHz).map((centre) => [centre, decayAt(centre, 1)]));
  const bands = bandCentres(perOctave, RANGE, 1.01 * RANGE.toHz).map((centre) =>
    bandOf(centre, (perOctave === 1 && octaves.get(centre)) || decayAt(centre, perOctave), impulse.sampleRate),
  );
  const speech: BandDecay[] = [];
  for (const centre of bandCentres(1, SPEECH_RANGE, SPEECH_RANGE.toHz)) {
    const decay = requireRange(octaves.get(centre) ?? decayAt(centre, 1), MIN_ENERGY_RANGE_DB);
    if (typeof decay === "string") return { bands, sti: `at ${nominalCentre(centre)} Hz, ${decay}` };
    speech.push(decay);
  }
  return { bands, sti: speechTransmissionIndex(speech, impulse.sampleRate) };
}

/** Returns the nominal centre frequency of a band, such as 125 for 125.89. */
export function nominalCentre(hz: number): number {
  const step = Math.round(10 * Math.log10(hz));
  return ([100, 125, 160, 200, 250, 315, 400, 500, 630, 800][step % 10] * 10 ** Math.floor(step / 10)) / 100;
}

const requireRange = (decay: BandDecay | string, minRangeDb: number): BandDecay | string =>
  typeof decay === "string" || decay.rangeDb >= minRangeDb
    ? decay
    : `the decay falls by less than ${minRangeDb} dB before it meets the noise or ends`;

function bandOf(frequency: number, decay: BandDecay | string, sampleRate: number): RoomBand {
  const { values, reasons, lines }: Omit<RoomBand, "frequency"> = { values: {}, reasons: {}, lines: {} };
  const usable = requireRange(decay, MIN_ENERGY_RANGE_DB);
  if (typeof usable === "string") {
    for (const name of ROOM_PARAMETERS) reasons[name] = usable;
    return { frequency, values, reasons, lines };
  }
  const { energy, total, tail, tailSamples, position, band, split, filterDelay } = usable;
  const step = Math.ceil(STEP_SECONDS * sampleRate);
  const levels: number[] = [];
  let [remaining, moment] = [tail, tail * (position + tailSamples)];
  for (let n = energy.length - 1; n >= 0; n--) {
    remaining += energy[n];
    moment += n * energy[n];
    if (n % step === 0) levels.push(powerToDb(Math.max(tail, remaining) / total));
  }
  levels.reverse();
  const stepSeconds = step / sampleRate;

  for (const name of DECAY_TIMES) {
    const enough = requireRange(usable, FITS[name].minRangeDb);
    const line = typeof enough === "string" ? enough : lineOf(name, levels, stepSeconds, band.toHz - band.fromHz);
    if (typeof line === "string") reasons[name] = line;
    else [lines[name], values[name]] = [line, line.seconds];
  }
  for (const [name, seconds] of [
    ["c50", 0.05],
    ["c80", 0.08],
  ] as const) {
    const { early, late } = split(seconds);
    if (name === "c50") values.d50 = Math.max(0, Math.min(1, early / (early + late)));
    if (early > 0 && late > 2 * tail) values[name] = 10 * Math.log10(early / late);
    else reasons[name] = `the sound ${early > 0 ? "after" : "before"} ${1000 * seconds} ms is under the noise`;
  }
  const centreTime = moment / total / sampleRate - filterDelay;
  if (centreTime > filterDelay) values.ts = centreTime;
  else reasons.ts = TOO_SHORT;
  return { frequency, values, reasons, decay: { stepSeconds, levels }, lines };
}

function lineOf(name: DecayTime, levels: readonly number[], stepSeconds: number, widthHz: number): DecayLine | string {
  const [start, end] = [FITS[name].fromDb, FITS[name].toDb].map((db) =>
    levels.findIndex((level) => level <= db + 1e-9),
  );
  const times = levels.map((_, step) => step * stepSeconds);
  const { slope, intercept, fit } = fitLine(times, levels, start, end);
  const seconds = -60 / slope;
  if (!(seconds * widthHz > MIN_PRODUCT)) return TOO_SHORT;
  // Between two separate sounds the curve is level. Its line then misses the end of the range by far, or would take
  // longer to get there than the response lasts.
  const { fromDb, toDb } = FITS[name];
  const missesEnd = intercept + slope * times[end] > (fromDb + toDb) / 2;
  if (missesEnd || (seconds * (fromDb - toDb)) / 60 > levels.length * stepSeconds)
    return "the level falls in steps, which is not a decay";
  return { seconds, startDb: intercept, bent: fit < MIN_FIT };
}
