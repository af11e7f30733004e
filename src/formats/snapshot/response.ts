/** Transfer functions as snapshots, and any snapshot as a response to correct. */

import { powerMean } from "../../analysis/compare.ts";
import { weightingDb } from "../../analysis/corrections.ts";
import { SILENCE_DB } from "../../analysis/decibels.ts";
import { shifted } from "../../analysis/level-curve.ts";
import type { Transfer } from "../../analysis/transfer/transfer.ts";
import { type Correction, DEVIATION_SMOOTHING, type Response } from "../../filter/correction.ts";
import { InputError } from "../../input-error.ts";
import { HEAD, round } from "./build.ts";
import { curveOf, inputChannels, titleOf } from "./curves.ts";
import type { Snapshot } from "./schema.ts";

export function transferSnapshot(transfer: Transfer, fields: Partial<Snapshot>): Snapshot {
  const { sampleRate, size, frames, averages, delay } = transfer;
  const [levels, phase, coherence] = [transfer.magnitude, transfer.phase, transfer.coherence].map((values) =>
    Array.from(values, round),
  );
  return {
    ...HEAD,
    kind: "transfer",
    time: new Date().toISOString(),
    sampleRate,
    frames,
    unit: "dB",
    delay,
    analysis: {
      size,
      window: "hann",
      overlap: 0.75,
      scale: "tone",
      noiseBandwidth: (1.5 * sampleRate) / size,
      averages,
    },
    frequencies: Array.from(transfer.frequencies),
    channels: [{ rms: SILENCE_DB, peaks: [], levels, phase, coherence }],
    ...fields,
  };
}

/** The mean of its channels. A spectrum is taken to be of pink noise, whose slope is taken out, as is any weighting. */
export function responseOf(snapshot: Snapshot): Response {
  const channels = inputChannels(snapshot);
  if (channels.some(({ clippedSamples = 0 }) => clippedSamples > 0))
    throw new InputError(`${titleOf(snapshot)} is clipped. Lower the level, and measure again.`);
  const curves = channels.map(({ levels }) => curveOf(snapshot, levels));
  const mean = { frequencies: snapshot.frequencies, levels: powerMean(curves[0], curves) };
  if (snapshot.kind) return { ...mean, coherence: channels[0].coherence };
  const { weighting = "Z" } = snapshot.corrections ?? {};
  const withoutZero = { frequencies: mean.frequencies.slice(1), levels: mean.levels.slice(1) };
  return shifted(withoutZero, (hz) => 10 * Math.log10(hz / 1000) - weightingDb(weighting, Math.max(1, hz)));
}

/** The same, but not of a spectrum that was exported as a table, which no longer tells a response from a signal's slope. */
export function correctable(snapshot: Snapshot): Response {
  const { kind, unit = "dB", frequencies } = snapshot;
  const [first, second] = frequencies;
  const evenSteps =
    Math.abs((frequencies[frequencies.length - 1] - first) / (second - first) + 1 - frequencies.length) < 0.5;
  if (kind === "response" && unit !== "dB" && (evenSteps || /\(|Hz/.test(unit))) {
    throw new InputError(
      `${titleOf(snapshot)} seems to be a spectrum in ${unit}, not a response. Use its snapshot (.json) or, if it is a response, title its column with (dB).`,
    );
  }
  return responseOf(snapshot);
}

/** What a correction achieves and what it leaves, in sentences. */
export function describeCorrection({ beforeDb, predictedDb, headroomDb, heldBack }: Correction): string[] {
  const reasons = [
    [heldBack.boost, "needs more boost than is allowed"],
    [heldBack.dips, "has narrow dips that are not filled"],
    [heldBack.coherence, "is too low in coherence to correct"],
  ] as const;
  return [
    `The deviation goes from ${beforeDb.toFixed(2)} to a predicted ${predictedDb.toFixed(2)} dB RMS, at 1/${DEVIATION_SMOOTHING} octave.`,
    `It needs ${headroomDb.toFixed(1)} dB of headroom.`,
    ...reasons
      .filter(([share]) => share >= 0.01)
      .map(([share, reason]) => `${Math.round(100 * share)} % of the range ${reason}.`),
  ];
}
