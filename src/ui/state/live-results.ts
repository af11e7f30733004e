/** The results of the live analysis at one time, as one immutable value. To freeze the window is to keep one. */

import type { LoudnessPoint } from "../../analysis/meters/loudness.ts";
import type { Readings } from "../../analysis/meters/meters.ts";
import type { LevelPoint } from "../../analysis/meters/sound-level.ts";
import type { Averaging } from "../../analysis/spectrum/averaging.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { toChannels, toSnapshot } from "../../formats/snapshot/build.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { DisplayFrame, LiveSettings, Spectra } from "../../live/analysis/live-analysis.ts";
import type { SignalReading } from "../../live/analysis/live-signal.ts";
import type { Waveform } from "../../live/analysis/oscilloscope.ts";
import { LEVEL_HISTORY_SECONDS } from "./live-settings.ts";
import { emptySpectrogram, endSecondsOf, type MeasuredSpectrogram } from "./spectrograms.ts";

export interface LevelHistory {
  /** One list of points for each channel. */
  readonly soundLevel: readonly (readonly LevelPoint[])[];
  readonly loudness: readonly LoudnessPoint[];
}

export interface LiveResults {
  /** The channels of the input that was measured. While the view is frozen, another input may have taken its place. */
  readonly channelNames: readonly string[];
  /** The settings with which the readings and the level history were measured. The spectra carry their own. */
  readonly settings?: LiveSettings;
  readonly readings: Readings;
  readonly levelHistory: LevelHistory;
  readonly spectra?: Spectra;
  /** How the spectra were averaged. */
  readonly averaging?: Averaging;
  /** What a snapshot of the spectra records about their source and the filter. */
  readonly context?: Partial<Snapshot>;
  /** When the spectra arrived, in milliseconds since 1970. */
  readonly timeMs?: number;
  /** Whether the spectra are of an input that has gone, a position that the player has left, or earlier settings. */
  readonly stale?: boolean;
  readonly spectrogram?: MeasuredSpectrogram;
  readonly wave?: Waveform;
  readonly secondsToNextFft: number;
}

const NO_POINTS: readonly never[] = [];

export const NO_RESULTS: LiveResults = {
  channelNames: [],
  readings: {},
  levelHistory: { soundLevel: NO_POINTS, loudness: NO_POINTS },
  secondsToNextFft: 0,
};

/** Returns the analysis after one more frame from the worker. A part that has not changed keeps its identity. */
export function addFrame(before: LiveResults, frame: DisplayFrame, context: () => Partial<Snapshot>): LiveResults {
  const { settings, readings, spectra, wave = before.wave, secondsToNextFft } = frame;
  return {
    ...before,
    stale: before.stale || (before.settings && before.spectra && !deepEqual(before.settings.frame, settings.frame)),
    ...(spectra && { spectra, averaging: settings.averaging, context: context(), timeMs: Date.now(), stale: false }),
    settings,
    readings,
    // A pane that is closed keeps no picture, which would be older than the rest when the pane opens again.
    wave: settings.scopeSeconds ? wave : undefined,
    secondsToNextFft,
    levelHistory: addLevels(before, frame),
    spectrogram: settings.spectrogramSeconds ? addRows(before.spectrogram, frame) : undefined,
  };
}

function addLevels({ levelHistory: history, settings }: LiveResults, frame: DisplayFrame): LevelHistory {
  const { soundLevel: channels = [], loudness: reading } = frame.readings;
  const sameUnit = deepEqual(settings?.meters?.soundLevel, frame.settings.meters?.soundLevel);
  const soundLevel = channels.map(({ value }, channel) =>
    addPoints(sameUnit ? history.soundLevel[channel] : NO_POINTS, value?.history),
  );
  const loudness = reading ? addPoints(history.loudness, reading.value?.history) : NO_POINTS;
  return loudness === history.loudness && soundLevel[0] === history.soundLevel[0] ? history : { soundLevel, loudness };
}

/** A meter that has been reset counts its time from 0 again, and its old points are then dropped. */
function addPoints<Point extends { seconds: number }>(
  points: readonly Point[] = NO_POINTS,
  added: readonly Point[] = NO_POINTS,
): readonly Point[] {
  if (added.length === 0) return points;
  const oldest = added[added.length - 1].seconds - LEVEL_HISTORY_SECONDS;
  const continues = added[0].seconds > (points.at(-1)?.seconds ?? 0);
  return [...(continues ? points.filter(({ seconds }) => seconds >= oldest) : []), ...added];
}

function addRows(before: MeasuredSpectrogram | undefined, { rows, spectra, settings }: DisplayFrame) {
  const spectrogram = rows?.restart && spectra ? emptySpectrogram(spectra.input) : before;
  if (!spectrogram || !rows?.added.length) return spectrogram;
  const oldest = endSecondsOf(rows.added) - (settings.spectrogramSeconds ?? 0);
  return { ...spectrogram, rows: [...spectrogram.rows, ...rows.added].filter(({ toSeconds }) => toSeconds >= oldest) };
}

/** A snapshot stores measured bands only once the lowest of them have been measured too. */
const completeBands = ({ bands }: SignalReading) => (bands?.[0].value && !bands[0].reason ? bands : undefined);

/** Returns undefined if there is no spectrum yet. */
export function snapshotOfResults(analysis: LiveResults): Snapshot | undefined {
  const { spectra, averaging, context, timeMs = 0 } = analysis;
  if (!spectra || !averaging) return undefined;
  const { input, filtered, midSide } = spectra;
  const readings = { ...analysis.readings, bands: completeBands(input) };
  const derived = [filtered, midSide].flatMap((signal) =>
    signal?.settings.size === input.settings.size
      ? toChannels(signal, { bands: readings.bands && completeBands(signal) })
      : [],
  );
  const channels = [...toChannels(input, readings), ...derived.map((channel) => ({ ...channel, derived: true }))];
  const time = new Date(timeMs);
  const labels = { name: time.toLocaleTimeString(), time: time.toISOString() };
  const snapshot = toSnapshot(input, readings, { ...labels, ...context, channels });
  const { mode, seconds } = averaging;
  const method =
    mode === "cumulative" ? {} : { averaging: mode, averagingSeconds: mode === "off" ? undefined : seconds };
  return { ...snapshot, analysis: snapshot.analysis && { ...snapshot.analysis, ...method } };
}
