/** Transfer functions as snapshots, and any snapshot as a response to correct. */

import { weightingDb } from "../../analysis/corrections.ts";
import type { Curve } from "../../dsp/curve.ts";
import { SILENCE_DB } from "../../dsp/decibels.ts";
import { convertScale, offsetLevels } from "../../dsp/level-curve.ts";
import { InputError } from "../../input-error.ts";
import type { Transfer } from "../../measure/dual-fft/transfer.ts";
import type { Response } from "../../measure/response.ts";
import { meanResponse } from "../../measure/response.ts";
import { type DistortionCurve, totalDistortion } from "../../measure/sweep/harmonics.ts";
import type { Measurement } from "../../measure/views/measurement.ts";
import { round, SNAPSHOT_HEADER } from "./build.ts";
import { curveOf, inputChannels, titleOf } from "./curves.ts";
import type { Snapshot, SnapshotChannel } from "./schema.ts";

export function transferSnapshot(transfer: Transfer, fields: Partial<Snapshot>): Snapshot {
  const { sampleRate, size, frames, averages, delay, driftPpm, marksDelay, sweep, harmonics, warnings } = transfer;
  const [levels, phase, coherence] = [transfer.magnitude, transfer.phase, transfer.coherence].map((values) =>
    Array.from(values, round),
  );
  return {
    ...SNAPSHOT_HEADER,
    kind: "transfer",
    time: new Date().toISOString(),
    sampleRate,
    frames,
    unit: "dB",
    delay,
    driftPpm,
    marksDelay,
    polarity: transfer.impulse[transfer.lead] < 0 ? -1 : 1,
    sweep,
    warnings: warnings.length > 0 ? warnings : undefined,
    analysis: sweep
      ? { size, window: "rectangular", overlap: 0, scale: "tone", noiseBandwidth: sampleRate / size, averages }
      : {
          size,
          window: "hann",
          overlap: 0.75,
          scale: "tone",
          noiseBandwidth: (1.5 * sampleRate) / size,
          averages,
        },
    frequencies: Array.from(transfer.frequencies),
    channels: [{ rms: SILENCE_DB, peaks: [], levels, phase, coherence, impulse: storedImpulse(transfer) }],
    harmonics: harmonics?.map(({ order, ...own }) => ({ order, ...storedDistortion(own) })),
    thd: harmonics && storedDistortion(totalDistortion(harmonics)),
    ...fields,
  };
}

/** Rounded to 160 dB or more under the peak. */
function storedImpulse({ impulse, lead, start }: Transfer): SnapshotChannel["impulse"] {
  const scale = 10 ** Math.ceil(8 - Math.log10(Math.abs(impulse[lead]) || 1));
  return { start, samples: Array.from(impulse, (sample) => Math.round(sample * scale) / scale + 0) };
}

function storedDistortion({ floor, ...own }: DistortionCurve): DistortionCurve {
  const rounded = ({ frequencies, levels }: Curve) => ({
    frequencies: frequencies.map(round),
    levels: levels.map(round),
  });
  return { ...rounded(own), floor: rounded(floor) };
}

/** One channel as the views and the room parameters take it. Keep the result: it holds a copy of the impulse response. */
export function measurementOf(snapshot: Snapshot, channel = 0): Measurement {
  const { frequencies, sampleRate, sweep, delay, harmonics, thd } = snapshot;
  const { levels, phase, coherence, impulse } = snapshot.channels[channel];
  return {
    response: { frequencies, levels, phase, coherence },
    delay: delay ?? 0,
    impulse: impulse && { sampleRate, start: impulse.start, samples: Float32Array.from(impulse.samples), band: sweep },
    harmonics,
    thd,
  };
}

export function responseSnapshot({ frequencies, levels, coherence }: Response, name: string): Snapshot {
  const channel = { levels: Array.from(levels, round), coherence: coherence && Array.from(coherence, round) };
  return {
    ...SNAPSHOT_HEADER,
    kind: "response",
    name,
    time: new Date().toISOString(),
    sampleRate: 0,
    frames: 0,
    unit: "dB",
    frequencies: Array.from(frequencies),
    channels: [{ rms: SILENCE_DB, peaks: [], ...channel }],
  };
}

/** The mean of a snapshot's channels. A spectrum is taken to be of pink noise: that slope and any weighting are taken out. */
export function responseOf(snapshot: Snapshot): Response {
  const channels = inputChannels(snapshot);
  if (channels.some(({ clippedSamples = 0 }) => clippedSamples > 0))
    throw new InputError(`${titleOf(snapshot)} is clipped. Lower the level, and measure again.`);
  // As densities, spectra of noise agree whatever their bins.
  const mean = meanResponse(
    channels.map(({ levels, coherence }) => ({ ...convertScale(curveOf(snapshot, levels), true), coherence })),
  );
  if (snapshot.kind) return mean;
  const { weighting = "Z" } = snapshot.corrections ?? {};
  const withoutZero = { frequencies: snapshot.frequencies.slice(1), levels: Array.from(mean.levels).slice(1) };
  return offsetLevels(withoutZero, (hz) => 10 * Math.log10(hz / 1000) - weightingDb(weighting, Math.max(1, hz)));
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
