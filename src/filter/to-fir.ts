/** Turns a filter's description into FIR taps at a given sample rate. */

import { allocateBlock, concatBlocks } from "../dsp/block.ts";
import { resampleImpulse } from "../dsp/resample-impulse.ts";
import { convolve } from "../fft/convolve.ts";
import { InputError, withErrorPrefix } from "../input-error.ts";
import { designEqualizer, TOLERANCE_DB } from "./design/equalizer.ts";
import { designPass, passesNyquist } from "./design/pass.ts";
import type { Equalizer, Phase } from "./filter.ts";
import { chainsOf, type Filter, type Fir, type ImpulseFilter, MAX_TAPS, phaseOf } from "./filter.ts";
import { leadingSilence } from "./response.ts";

type FirTaps = Omit<Fir, "sampleRate">;

/**
 * The extra room that a resampled impulse response needs, since the interpolator's ringing lengthens it at both ends.
 */
export const RESAMPLING_EXTRA_TAPS = 4096;

/** If the filter cannot be built, this throws an InputError that names the filter and the offending value. */
export function toFir(filter: Filter, sampleRate: number, maxTaps = MAX_TAPS): Fir {
  return withErrorPrefix(filter.name, () => {
    const { channels, notes } = tapsOf(filter, sampleRate, maxTaps);
    const gain = 10 ** (filter.gainDb / 20);
    const scaled = gain === 1 ? channels : channels.map((taps) => taps.map((tap) => tap * gain));
    if (!scaled.every((taps) => taps.every(Number.isFinite)))
      throw new InputError("The filter's gain is too large. Lower it.");
    const silent = scaled.every((taps) => taps.every((tap) => tap === 0));
    return {
      sampleRate,
      channels: scaled,
      notes: silent ? [...notes, "Every tap is zero, so the filter lets nothing through."] : notes,
    };
  });
}

function tapsOf(filter: Filter, sampleRate: number, maxTaps: number): FirTaps {
  const { shape, taps } = filter;
  const checkLength = (length: number) => {
    if (length <= maxTaps) return;
    const seconds = Number((maxTaps / sampleRate).toPrecision(3));
    throw new InputError(
      `The filter has ${length} taps at ${sampleRate} Hz, but the maximum is ${maxTaps} (${seconds} s). Shorten it.`,
    );
  };
  if (shape.kind === "impulse") {
    const start = shape.trimmed ? leadingSilence(shape.channels) : 0;
    const channels = shape.channels.map((each) => each.subarray(start));
    checkLength(lengthAtRate({ ...shape, channels }, sampleRate));
    return resampleTo({ ...shape, channels }, sampleRate);
  }
  if (taps !== undefined && !(Number.isInteger(taps) && taps >= 1)) {
    throw new InputError(`${taps} is not a number of taps. Use a whole number from 1 up.`);
  }
  checkLength(taps ?? 0);
  // A symmetric filter of even length has a zero at half the sample rate, so the design uses one tap fewer.
  if (taps && taps % 2 === 0 && (shape.kind === "pass" ? passesNyquist(shape) : phaseOf(filter) === "linear")) {
    const { channels, notes } = tapsOf({ ...filter, taps: taps - 1 }, sampleRate, maxTaps);
    return {
      channels: concatBlocks([channels, allocateBlock(channels.length, 1)]),
      notes: [...notes, "This filter needs an odd length, so its last tap is zero."],
    };
  }
  if (shape.kind === "pass") {
    const designed = designPass(shape, sampleRate, phaseOf(filter), taps);
    checkLength(designed.length);
    return { channels: [designed], notes: [] };
  }
  const nativeRate = shape.sampleRate ?? sampleRate;
  const equalized = equalizerTaps(shape, nativeRate, phaseOf(filter), { taps, maxTaps }, checkLength);
  if (nativeRate === sampleRate) return equalized;
  const impulse = { kind: "impulse", channels: equalized.channels, sampleRate: nativeRate } as const;
  return tapsOf({ ...filter, shape: impulse }, sampleRate, maxTaps);
}

/** Designs each channel's taps. The channels are aligned in time, apart from the delays that their chains specify. */
function equalizerTaps(
  equalizer: Equalizer,
  sampleRate: number,
  phase: Phase,
  length: { taps?: number; maxTaps: number },
  checkLength: (length: number) => void,
): FirTaps {
  const notes = new Set<string>();
  const designs = chainsOf(equalizer).map((chain) => {
    const { impulses = [], gainDb = 0, delayMs = 0, delaySamples = 0 } = chain;
    let { taps, deviationDb } = designEqualizer(chain, sampleRate, phase, length);
    if (deviationDb > TOLERANCE_DB)
      notes.add(`With ${taps.length} taps, the filter is up to ${deviationDb.toFixed(2)} dB from its ideal response.`);
    let latency = phase === "linear" ? taps.length >> 1 : 0;
    for (const impulse of impulses) {
      checkLength(taps.length - 1 + lengthAtRate(impulse, sampleRate));
      const converted = resampleTo(impulse, sampleRate);
      for (const note of converted.notes) notes.add(note);
      taps = Float32Array.from(convolve(taps, converted.channels[0], "linear"));
      latency += converted.addedDelaySamples ?? 0;
    }
    const gain = 10 ** (gainDb / 20);
    return { taps: taps.map((tap) => tap * gain), latency, delay: delaySamples + (delayMs * sampleRate) / 1000 };
  });
  const maxLatency = Math.max(...designs.map(({ latency }) => latency));
  const starts = designs.map(({ latency, delay }) => Math.round(maxLatency - latency + delay));
  const total = Math.max(...designs.map(({ taps }, channel) => starts[channel] + taps.length));
  checkLength(total);
  const channels = allocateBlock(designs.length, total);
  for (const [channel, { taps }] of designs.entries()) channels[channel].set(taps, starts[channel]);
  return { channels, notes: [...notes] };
}

const lengthAtRate = (impulse: ImpulseFilter, sampleRate: number): number =>
  Math.floor((impulse.channels[0].length * sampleRate) / (impulse.sampleRate ?? sampleRate));

function resampleTo(impulse: ImpulseFilter, sampleRate: number): FirTaps & { addedDelaySamples?: number } {
  const { channels, sampleRate: nativeRate } = impulse;
  if (nativeRate === undefined)
    return { channels, notes: [`The taps state no sample rate, so they run at ${sampleRate} Hz.`] };
  if (nativeRate === sampleRate) return { channels, notes: [] };
  const converted = resampleImpulse(channels, nativeRate, sampleRate);
  const ms = ((1000 * converted.addedDelaySamples) / sampleRate).toFixed(2);
  return {
    ...converted,
    notes: [`The filter was resampled from ${nativeRate} to ${sampleRate} Hz, which adds ${ms} ms of delay.`],
  };
}
