/** Spectrograms that carry their settings, and the spectrum of one moment in them. */

import { type Observable, startWith } from "rxjs";
import { correctionDb, unitOf } from "../../analysis/corrections.ts";
import type { FrameSettings, SpectrumSettings } from "../../analysis/spectrum/options.ts";
import { createPeakFinder, type Peak } from "../../analysis/spectrum/peaks.ts";
import {
  mergeRowsBetween,
  type Spectrogram,
  type SpectrogramRow,
  STEPS_PER_DB,
} from "../../analysis/spectrum/spectrogram.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import type { Range } from "../../charts/axis.ts";
import { formatClock, formatNumber } from "../../charts/readouts.ts";
import { dbToPower } from "../../dsp/decibels.ts";
import type { BinBandwidth } from "../../dsp/level-curve.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { AudioSystem } from "../../live/audio-system.ts";
import { runInWorker } from "../../live/run-in-worker.ts";
import type { FileReference } from "../../live/services/file.ts";
import { binsOf } from "./trace.ts";

export interface MeasuredSpectrogram extends Spectrogram {
  /** The settings with which it was measured. Absent for a series of snapshots. */
  readonly settings?: SpectrumSettings;
}

/** The spectrogram of a whole file or a whole series. */
export interface FullSpectrogram {
  readonly title: string;
  readonly ofFile?: boolean;
  /** The id of the series in the library, if this is the spectrogram of one. */
  readonly seriesId?: string;
  /** How much of the spectrogram has been calculated, from 0 to 1. */
  readonly progress: number;
  /** Absent until it is complete. */
  readonly spectrogram?: MeasuredSpectrogram;
  /** Called when the user clicks on a time. */
  onPick?(seconds: number): void;
}

/** The highest level of each bin, in any channel, during a short time. */
export interface Moment extends Omit<MeasuredSpectrogram, "rows"> {
  readonly name: string;
  /** Where it lies on the spectrogram's time axis. */
  readonly seconds: number;
  readonly levels: Float32Array;
  readonly peaks: readonly Peak[];
}

export const endSecondsOf = (rows: readonly SpectrogramRow[] = []): number => rows.at(-1)?.toSeconds ?? 0;

export function emptySpectrogram({ settings, noiseBandwidthHz }: SpectrumReading): MeasuredSpectrogram {
  const { size, sampleRate, scale, corrections } = settings;
  const bins = { noiseBandwidthHz, density: scale === "density" };
  return { settings, bins, frequencies: binsOf(size, sampleRate), unit: unitOf(scale, corrections), rows: [] };
}

/** Emits the progress while a worker analyses the file, and then the finished full spectrogram. */
export function fileFullSpectrogram(
  system: AudioSystem,
  file: FileReference,
  frame: FrameSettings,
): Observable<FullSpectrogram> {
  const start = { title: file.name, ofFile: true, progress: 0 };
  const crashed = `${file.name} could not be drawn. Try again.`;
  return runInWorker(
    () => system.startWorker("file"),
    crashed,
    async (worker, emit: (fullSpectrogram: FullSpectrogram) => void) => {
      const spectrogram = await worker.call("spectrogram", file, frame, (progress) => emit({ ...start, progress }));
      const settings = { ...frame, sampleRate: Math.round(spectrogram.frequencies[1] * frame.size) };
      return { ...start, progress: 1, spectrogram: { ...spectrogram, settings } };
    },
  ).pipe(startWith(start));
}

/** Returns undefined if the spectrogram has no row in `range`. The moment's name counts its time from `originSeconds`. */
export function momentOf(
  { rows, ...rest }: MeasuredSpectrogram,
  range: Range,
  originSeconds: number,
): Moment | undefined {
  const row = mergeRowsBetween(rows, range.from, range.to);
  if (!row) return undefined;
  const middle = (row.fromSeconds + row.toSeconds) / 2 - originSeconds;
  const name = `At ${middle >= 600 ? formatClock(middle) : `${formatNumber(middle, 2)} s`}`;
  const levels = Float32Array.from(row.levels, (steps) => steps / STEPS_PER_DB);
  const peaks = rest.settings && rest.bins ? peakFinderOf(rest.settings, rest.bins)(levels) : [];
  return { ...rest, name, seconds: (range.from + range.to) / 2, levels, peaks };
}

const peakFinders = new WeakMap<SpectrumSettings, (levels: Float32Array) => Peak[]>();

/** A peak is fitted to the window's main lobe, so the corrections are taken off the levels first. */
function peakFinderOf(settings: SpectrumSettings, { density, noiseBandwidthHz }: BinBandwidth) {
  const cached = peakFinders.get(settings);
  if (cached) return cached;
  const gainAt = (hz: number) => dbToPower(correctionDb(settings.corrections ?? {}, hz));
  const gains = Float32Array.from(binsOf(settings.size, settings.sampleRate), gainAt);
  const toTonePower = density ? noiseBandwidthHz : 1;
  const findInPower = createPeakFinder({ ...settings, length: settings.size, toTonePower, gainAt, gains });
  const find = (levels: Float32Array) =>
    findInPower(Float64Array.from(levels, (db, bin) => dbToPower(db) / gains[bin]));
  peakFinders.set(settings, find);
  return find;
}

/** The snapshot is only a table of levels, because the maxima of bins have no RMS and do not add up to bands. */
export function snapshotOfMoment({ frequencies, levels, name, unit }: Moment, source: string | undefined): Snapshot {
  const note = "The highest level of each bin in that moment, of any channel.";
  return { ...measurementToSnapshot({ frequencies, levels, warnings: [], name, source }), unit, note };
}
