/** Stores a measurement as a snapshot, and reads it back. */

import { weightingDb } from "../../analysis/corrections.ts";

import { SILENCE_DB } from "../../dsp/decibels.ts";
import { convertScale, type LevelCurve, lastFrequency, offsetLevels } from "../../dsp/level-curve.ts";
import { InputError } from "../../input-error.ts";

import type { ImpulseResponse } from "../../measure/impulse.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { clippedError } from "../../measure/recordings.ts";
import { round, rounded, SNAPSHOT_HEADER } from "./build.ts";
import { curveOf, inputChannels } from "./curves.ts";
import type { Snapshot } from "./schema.ts";

/** Picks the fields that have the same name and form in a measurement and in a snapshot. */
function sharedFields(from: Measurement | Snapshot) {
  const { name, source, time, frames, driftPpm, polarity, sweep, harmonics, thd } = from;
  return { name, source, time, frames, driftPpm, polarity, sweep, harmonics, thd };
}

export function measurementToSnapshot(measurement: Measurement): Snapshot {
  const { analysis, harmonics, thd, speaker, warnings, calibration } = measurement;
  const impulse = measurement.impulse && roundImpulse(measurement.impulse, measurement.delaySeconds);
  const [levels = [], phase, coherence] = [measurement.levels, measurement.phase, measurement.coherence].map(
    (values) => values && Array.from(values, round),
  );
  return {
    ...SNAPSHOT_HEADER,
    kind: analysis || impulse ? "transfer" : "response",
    ...sharedFields(measurement),
    time: measurement.time ?? new Date().toISOString(),
    sampleRate: measurement.sampleRate ?? 0,
    frames: measurement.frames ?? 0,
    ...measurement.losses,
    unit: "dB",
    delay: measurement.delaySeconds,
    marksDelay: measurement.timingReferenceSeconds,
    speaker: speaker === undefined ? undefined : speaker + 1,
    warnings: warnings.length > 0 ? warnings : undefined,
    analysis: analysis && { ...analysis, scale: "tone" },
    frequencies: Array.from(measurement.frequencies),
    channels: [{ rms: SILENCE_DB, peaks: [], levels, phase, coherence, impulse }],
    ...rounded({ harmonics, thd }),
    corrections: calibration && { calibration },
  };
}

/** The rounding error is at least 160 dB below the peak at the measurement's delay. */
function roundImpulse({ samples, sampleRate, startSeconds }: ImpulseResponse, delaySeconds = startSeconds) {
  const peak = samples[Math.round((delaySeconds - startSeconds) * sampleRate)];
  const scale = 10 ** Math.ceil(8 - Math.log10(Math.abs(peak) || 1));
  return { start: startSeconds, samples: Array.from(samples, (sample) => Math.round(sample * scale) / scale + 0) };
}

/** Returns one measurement for each input channel. A spectrum is read as the response to pink noise. */
export function snapshotToMeasurements(snapshot: Snapshot): Measurement[] {
  const { kind, frequencies, sampleRate, sweep, speaker } = snapshot;
  const { droppedSamples, unplacedSamples, paddingSamples, restoredSamples, lossesUnknown } = snapshot;
  return inputChannels(snapshot).map(({ levels, phase, coherence, impulse }, fileChannel) => ({
    ...(kind
      ? { frequencies, levels, phase, coherence, analysis: snapshot.analysis }
      : pinkNoiseResponse(snapshot, levels)),
    impulse: impulse && {
      samples: Float32Array.from(impulse.samples),
      sampleRate,
      startSeconds: impulse.start,
      sweptRange: sweep,
    },
    ...sharedFields(snapshot),
    delaySeconds: snapshot.delay,
    timingReferenceSeconds: snapshot.marksDelay,
    warnings: snapshot.warnings ?? [],
    speaker: speaker === undefined ? undefined : speaker - 1 + fileChannel,
    fileChannel,
    sampleRate: sampleRate || undefined,
    losses: { droppedSamples, unplacedSamples, paddingSamples, restoredSamples, lossesUnknown },
    calibration: snapshot.corrections?.calibration,
  }));
}

/** Removes the slope of pink noise and any frequency weighting from a spectrum. */
function pinkNoiseResponse(snapshot: Snapshot, levels: readonly number[]): LevelCurve {
  const { weighting = "Z" } = snapshot.corrections ?? {};
  // On the density scale, spectra of noise agree whatever their FFT size.
  const density = convertScale(curveOf(snapshot, levels), true);
  const withoutDc = { frequencies: snapshot.frequencies.slice(1), levels: Array.from(density.levels).slice(1) };
  return offsetLevels(withoutDc, (hz) => 10 * Math.log10(hz / 1000) - weightingDb(weighting, Math.max(1, hz)));
}

/**
 * Throws an InputError if a correction must not be based on this snapshot: if it is clipped, or if it is a spectrum
 * that was exported as a table. Such a table no longer separates the response from the slope of the signal.
 */
export function checkCorrectable(snapshot: Snapshot, name: string): void {
  const { kind, unit = "dB", frequencies } = snapshot;
  const steps = (lastFrequency(snapshot) - frequencies[0]) / (frequencies[1] - frequencies[0]);
  const isEvenlySpaced = Math.abs(steps + 1 - frequencies.length) < 0.5;
  if (kind === "response" && unit !== "dB" && (isEvenlySpaced || /\(|Hz/.test(unit))) {
    throw new InputError(
      `${name} seems to be a spectrum in ${unit}, not a response. Use its snapshot (.json) or, if it is a response, title its column with (dB).`,
    );
  }
  if (inputChannels(snapshot).some(({ clippedSamples = 0 }) => clippedSamples > 0)) throw clippedError(name);
}

/** Returns the warning for a spectrum that is used as a measurement. */
export const assumesPinkNoise = (name: string): string =>
  `${name} is a spectrum, so it is taken to be of pink noise. A spectrum of music gives a wrong correction.`;
