/** Snapshots from measurements, and from other snapshots. */

import { octaveBands } from "../../analysis/bands.ts";
import { channelName, MID_SIDE_NAMES } from "../../analysis/channels.ts";
import { powerMean } from "../../analysis/compare.ts";
import { hasCorrections, unitOf } from "../../analysis/corrections.ts";
import { dbToPower, powerToDb } from "../../analysis/decibels.ts";
import type { Measurement } from "../../analysis/measurement.ts";
import { binFrequencies } from "../../analysis/options.ts";
import type { SeriesEntry } from "../../analysis/series.ts";
import { InputError } from "../../input-error.ts";
import { baseUnit, curveOf, inputChannels, isMidSide } from "./curves.ts";
import type { Snapshot, SnapshotChannel } from "./schema.ts";

export const HEAD = { format: "earglass-snapshot", version: 1 } as const;

/** Levels are kept to 0.0001 dB, and the frequencies of peaks to 0.0001 Hz. */
export const round = (value: number): number => Math.round(value * 1e4) / 1e4 + 0;

function rounded<Value>(value: Value): Value {
  if (typeof value === "number") return round(value) as Value;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(rounded) as Value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, rounded(each)])) as Value;
}

export function toChannels({ channels }: Measurement, nameOf = channelName): SnapshotChannel[] {
  return channels.map(({ levels, maxima, rms, samplePeak, clippedSamples, peaks, distortion, soundLevel }, index) => ({
    name: nameOf(index, channels.length),
    ...rounded({ rms, samplePeak, clippedSamples, peaks, distortion }),
    soundLevel:
      soundLevel &&
      rounded({
        leq: soundLevel.leq,
        fastMax: soundLevel.fastMax,
        slowMax: soundLevel.slowMax,
        seconds: soundLevel.seconds,
      }),
    levels: Array.from(levels, round),
    maxima: maxima && Array.from(maxima, round),
  }));
}

export function toSnapshot(measurement: Measurement, fields: Partial<Snapshot>): Snapshot {
  const { settings, noiseBandwidthHz, frames, averages } = measurement;
  const { sampleRate, corrections, ...frame } = settings;
  return {
    ...HEAD,
    time: new Date().toISOString(),
    sampleRate,
    frames,
    unit: unitOf(frame.scale, corrections),
    analysis: { ...frame, noiseBandwidth: noiseBandwidthHz, averages },
    frequencies: Array.from(binFrequencies(settings)),
    channels: fields.channels ?? toChannels(measurement),
    corrections: hasCorrections(corrections) ? corrections : undefined,
    ...fields,
  };
}

export function toSeriesSnapshot(
  entry: SeriesEntry,
  index: number,
  startedAt: number,
  fields: Partial<Snapshot>,
): Snapshot {
  const { measurement, startSeconds, droppedSamples } = entry;
  const time = new Date(startedAt + 1000 * startSeconds).toISOString();
  return toSnapshot(measurement, {
    time,
    droppedSamples,
    ...fields,
    series: { ...fields.series, index, startSeconds },
  });
}

export function withBands(snapshot: Snapshot, perOctave: number | undefined): Snapshot {
  if (!perOctave) return snapshot;
  const channels = snapshot.channels.map((channel) => ({
    ...channel,
    bands: octaveBands(curveOf(snapshot, channel.levels), perOctave).map((band) => ({
      ...band,
      level: round(band.level),
    })),
  }));
  return { ...snapshot, channels };
}

/** The mean of their power, at the resolution of the coarsest. A mono snapshot counts for every channel. */
export function averageSnapshots(snapshots: readonly Snapshot[]): Snapshot {
  const [model] = snapshots.toSorted((a, b) => (b.analysis?.noiseBandwidth ?? 0) - (a.analysis?.noiseBandwidth ?? 0));
  const other = snapshots.find((each) => baseUnit(each) !== baseUnit(model) || !each.kind !== !model.kind);
  if (other)
    throw new InputError(`${other.name} and ${model.name} are not in the same unit, so they cannot be averaged.`);
  if (snapshots.some((each) => isMidSide(each) !== isMidSide(model)))
    throw new InputError("Mid and side cannot be averaged with left and right. Show only the one kind.");

  const all = snapshots.map(inputChannels);
  const count = Math.min(
    ...all.filter(({ length }) => length > 1).map(({ length }) => length),
    Math.max(...all.map(({ length }) => length)),
  );
  const total = (of: (snapshot: Snapshot) => number | undefined) =>
    snapshots.reduce((sum, each) => sum + (of(each) ?? 0), 0);
  const channels = Array.from({ length: count }, (_, index): SnapshotChannel => {
    const parts = all.map((each) => each[index % each.length]);
    const mean = (pick: (part: SnapshotChannel) => number) =>
      parts.reduce((sum, part) => sum + pick(part), 0) / parts.length;
    const coherences = parts.flatMap(({ coherence }) =>
      coherence?.length === model.frequencies.length ? [coherence] : [],
    );
    return {
      name: model.kind ? undefined : isMidSide(model) ? MID_SIDE_NAMES[index] : channelName(index, count),
      rms: round(powerToDb(mean(({ rms }) => dbToPower(rms)))),
      clippedSamples: Math.round(parts.length * mean(({ clippedSamples = 0 }) => clippedSamples)),
      peaks: [],
      levels: powerMean(
        curveOf(model, model.channels[0].levels),
        parts.map(({ levels }, n) => curveOf(snapshots[n], levels)),
      ).map(round),
      coherence: coherences[0]?.map((_, point) =>
        round(coherences.reduce((sum, each) => sum + each[point], 0) / coherences.length),
      ),
    };
  });
  const { kind, sampleRate, unit, frequencies, analysis } = model;
  const sameCorrections = snapshots.every(
    ({ corrections }) => JSON.stringify(corrections) === JSON.stringify(model.corrections),
  );
  return {
    ...HEAD,
    kind,
    name: `Average of ${snapshots.length}`,
    note: snapshots.map(({ name }) => name).join(", "),
    time: new Date().toISOString(),
    sampleRate,
    frames: total(({ frames }) => frames),
    unit,
    analysis: analysis && { ...analysis, averages: total((each) => each.analysis?.averages) },
    droppedSamples: total(({ droppedSamples }) => droppedSamples),
    voiceProcessing: [...new Set(snapshots.flatMap(({ voiceProcessing = [] }) => voiceProcessing))],
    frequencies,
    channels,
    corrections: sameCorrections ? model.corrections : { ...model.corrections, calibration: undefined },
  };
}
