import type { Corrections } from "../../analysis/corrections.ts";
import type { MeterOptions } from "../../analysis/meters/meters.ts";
import type { SeriesPlan } from "../../analysis/series/plan.ts";
import type { Averaging } from "../../analysis/spectrum/averaging.ts";
import { LOWEST_BAND_HZ } from "../../analysis/spectrum/bands.ts";
import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import { minOverlap } from "../../analysis/spectrum/spectrogram.ts";
import { channelIndexOf, type Settings } from "../../formats/settings.ts";
import type { LiveSettings } from "../../live/analysis/live-analysis.ts";
import { showsMidSide } from "./trace.ts";

/** How many seconds of level history are kept. */
export const LEVEL_HISTORY_SECONDS = 600;
const STEREO_PICTURE_SECONDS = 0.04;
/** The bands start at one of these frequencies, so that most zoom steps do not restart their measurement. */
const LOWEST_BANDS_HZ = [20, 10, 5, 2, 1];

export const paneOf = ({ spectrogram, pane }: Settings): Settings["pane"] | undefined =>
  spectrogram ? pane : undefined;

export function frameSettingsOf(settings: Settings, corrections: Corrections): FrameSettings {
  const { size, window, scale, engine } = settings;
  const overlap = Math.max(settings.overlap, paneOf(settings) === "spectrogram" ? minOverlap(window) : 0);
  return { size, window, overlap, scale, engine, corrections };
}

/** Returns the options of the meters that are turned on. Without `averaging`, each meter averages all of its input. */
function metersOf(settings: Settings, corrections: Corrections, averaging?: Averaging): MeterOptions {
  const history = averaging && { historySeconds: LEVEL_HISTORY_SECONDS };
  const drawsLevel = averaging && paneOf(settings) === "levels" && !settings.loudness;
  return {
    soundLevel: settings.soundLevel || drawsLevel ? { ...corrections, ...history } : undefined,
    loudness: settings.loudness ? { ...history } : undefined,
    truePeak: settings.loudness || undefined,
    distortion: settings.distortion ? { averaging, ...settings.distortionBand } : undefined,
  };
}

export function bandsOf({ view, bands, frequencyRange }: Settings): LiveSettings["bands"] {
  const fromHz = LOWEST_BANDS_HZ.find((hz) => hz <= (frequencyRange?.from ?? hz)) ?? LOWEST_BAND_HZ;
  return view === "bands" ? { perOctave: bands, fromHz } : undefined;
}

export function seriesSettingsOf(settings: Settings, corrections: Corrections): Omit<SeriesPlan, "when"> {
  const bands = bandsOf(settings);
  const meters = { ...metersOf(settings, corrections), bands: bands && { ...bands, corrections } };
  return { frame: frameSettingsOf(settings, corrections), meters };
}

/** Returns what the analysis worker must calculate for the panes and readings that are shown. */
export function liveSettingsOf(settings: Settings, corrections: Corrections): LiveSettings {
  const { peakHold, multiResolution, channels, spectrogramSeconds } = settings;
  const pane = paneOf(settings);
  const averaging = { mode: settings.averaging, seconds: settings.averagingSeconds };
  return {
    frame: frameSettingsOf(settings, corrections),
    averaging,
    peakHold,
    bands: bandsOf(settings),
    multiResolution,
    midSide: showsMidSide(channels),
    soloChannel: channelIndexOf(channels),
    meters: { level: true, ...metersOf(settings, corrections, averaging) },
    spectrogramSeconds: pane === "spectrogram" ? spectrogramSeconds : undefined,
    scopeSeconds: pane === "scope" ? settings.scopeMs / 1000 : pane === "stereo" ? STEREO_PICTURE_SECONDS : undefined,
  };
}
