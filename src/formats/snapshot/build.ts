/** Builds snapshots from the readings of the spectrum analyzer and the meters. */

import * as v from "valibot";
import { hasCorrections, unitOf } from "../../analysis/corrections.ts";
import type { Reading } from "../../analysis/meters/meter.ts";
import type { Readings } from "../../analysis/meters/meters.ts";
import type { SeriesEntry } from "../../analysis/series/recorder.ts";
import { type BandRange, octaveBands } from "../../analysis/spectrum/bands.ts";
import { binFrequencies } from "../../analysis/spectrum/options.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import { channelCurve } from "./curves.ts";
import { ChannelSchema, type Snapshot, type SnapshotChannel, SummarySchema } from "./schema.ts";

export const SNAPSHOT_HEADER = { format: "earglass-snapshot", version: 1 } as const;

/** Levels are stored to 0.0001 dB, and the frequencies of peaks to 0.0001 Hz. */
export const round = (value: number): number => Math.round(value * 1e4) / 1e4 + 0;

/** Rounds every number inside a value. */
export function rounded<Value>(value: Value): Value {
  if (typeof value === "number") return round(value) as Value;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(rounded) as Value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, rounded(each)])) as Value;
}

export function toChannels({ channels }: SpectrumReading, readings: Readings = {}): SnapshotChannel[] {
  return channels.map(({ name, levels, maxima, rms, samplePeak, clippedSamples, peaks }, index) => ({
    name,
    ...rounded({ rms, samplePeak, clippedSamples, peaks }),
    ...storedValues(ChannelSchema.entries, readings, (each) => (Array.isArray(each) ? each[index] : undefined)),
    // The centre frequencies are not rounded.
    bands: readings.bands?.[index].value?.map(({ maximum: _, ...band }) => ({ ...band, level: round(band.level) })),
    levels: Array.from(levels, round),
    maxima: maxima && Array.from(maxima, round),
  }));
}

/** Returns the values of the meters that these schema fields name, without the parts that only the window shows. */
function storedValues(
  fields: v.ObjectEntries,
  readings: Readings,
  pick: (result: object) => Partial<Reading<unknown>> | undefined,
): object {
  return Object.fromEntries(
    Object.entries(readings).flatMap(([name, result]) => {
      const { value } = pick(result) ?? {};
      return name in fields && value !== undefined ? [[name, rounded(v.parse(fields[name], value))]] : [];
    }),
  );
}

export function toSnapshot(spectrum: SpectrumReading, readings: Readings, fields: Partial<Snapshot>): Snapshot {
  const { settings, noiseBandwidthHz, frames, averages } = spectrum;
  const { sampleRate, corrections, ...frame } = settings;
  return {
    ...SNAPSHOT_HEADER,
    time: new Date().toISOString(),
    sampleRate,
    frames,
    unit: unitOf(frame.scale, corrections),
    analysis: { ...frame, noiseBandwidth: noiseBandwidthHz, averages },
    ...storedValues(SummarySchema.entries, readings, (each) => each),
    bandsPerOctave: readings.bands?.[0].perOctave,
    frequencies: Array.from(binFrequencies(settings)),
    channels: fields.channels ?? toChannels(spectrum, readings),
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
  const { spectrum, readings, startSeconds, droppedSamples } = entry;
  const time = new Date(startedAt + 1000 * startSeconds).toISOString();
  return toSnapshot(spectrum, readings, {
    time,
    droppedSamples,
    ...fields,
    series: { ...fields.series, index, startSeconds },
  });
}

/** Adds bands to each channel. If the snapshot has no such bands from the samples, they are summed from its bins. */
export function withBands(snapshot: Snapshot, perOctave: number | undefined, range?: BandRange): Snapshot {
  if (!perOctave) return snapshot;
  const channels = snapshot.channels.map((channel) => ({
    ...channel,
    bands: octaveBands(channelCurve(snapshot, channel), perOctave, range).map((band) => ({
      ...band,
      level: round(band.level),
    })),
  }));
  return { ...snapshot, channels, bandsPerOctave: snapshot.bandsPerOctave === perOctave ? perOctave : undefined };
}
