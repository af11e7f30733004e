/** The window's settings, and the file that keeps them. */

import * as v from "valibot";
import { WEIGHTINGS } from "../analysis/corrections.ts";
import { AVERAGING_MODES } from "../analysis/spectrum/averaging.ts";
import { ENGINES, SCALES } from "../analysis/spectrum/options.ts";
import { isWindowName, type WindowName } from "../dsp/windows.ts";
import { PHASES } from "../filter/filter.ts";
import { DEFAULT_CORRECTION } from "../measure/correction/correction.ts";
import { CHOICES, type OptionRange, RANGES } from "../option-ranges.ts";
import { SIGNALS } from "../signals/generator.ts";
import { CurveSchema, StoredFilterSchema } from "./filters/stored-filter.ts";

export const WORKSPACES = ["analyze", "filter", "snapshots", "measure"] as const;
export const MEASURE_VIEWS = [
  "magnitude",
  "phase",
  "group-delay",
  "impulse",
  "energy",
  "waterfall",
  "distortion",
  "room",
] as const;
const THEMES = ["system", "dark", "light"] as const;

/** One channel of the input. The first two have their stereo names, whatever the input calls them. */
export type ChannelKey = "left" | "right" | `channel-${number}`;

export const channelKeyOf = (index: number): ChannelKey =>
  (["left", "right"] as const)[index] ?? `channel-${index + 1}`;

/** Undefined for anything but a channel's key. */
export function channelIndexOf(key: unknown): number | undefined {
  const index = key === "left" ? 0 : key === "right" ? 1 : Number(/^channel-(\d{1,3})$/.exec(`${key}`)?.[1]) - 1;
  return index >= 0 && channelKeyOf(index) === key ? index : undefined;
}

const VERSION = 1;
const FORMAT = "earglass-settings";

const between = ({ min, max }: OptionRange) => v.pipe(v.number(), v.minValue(min), v.maxValue(max));
const rangeWithin = (limits: OptionRange) =>
  v.pipe(
    v.object({ from: between(limits), to: between(limits) }),
    v.check(({ from, to }) => from < to),
  );

const flag = v.fallback(v.boolean(), false);
const within = (range: OptionRange, otherwise: number) => v.fallback(between(range), otherwise);
const oneOf = <const Options extends v.PicklistOptions>(options: Options, otherwise: Options[number]) =>
  v.fallback(v.picklist(options), otherwise);
const channelOr = <const Options extends v.PicklistOptions>(options: Options) =>
  v.fallback(
    v.union([v.picklist(options), v.custom<ChannelKey>((key) => channelIndexOf(key) !== undefined)]),
    options[0] as Options[number],
  );
const group = <Entries extends v.ObjectEntries>(entries: Entries) =>
  v.fallback(v.object(entries), v.parse(v.object(entries), {}));

const channelList = v.fallback(v.pipe(v.array(v.pipe(between({ min: 0, max: 255 }), v.integer())), v.maxLength(2)), []);

const CalibrationSchema = v.object({
  splOffsetDb: v.optional(between(RANGES.splOffset)),
  calibration: v.optional(
    v.intersect([CurveSchema, v.object({ name: v.string(), sensitivity: v.optional(v.string()) })]),
  ),
});

// A value that is missing or unusable falls back alone, and the others are kept.
export const SettingsSchema = v.object({
  /** By its label, since device ids change with the page's port. Empty for the system's default. */
  microphone: v.fallback(v.string(), ""),
  /** A device of the sound server that is heard in place of the microphone, as the command line names it. */
  device: v.fallback(v.string(), ""),
  /** Of such a device, and of the output beside it. */
  routing: group({ inputs: channelList, outputs: channelList }),
  size: oneOf(CHOICES.fftSize, 8192),
  window: v.fallback(v.custom<WindowName>(isWindowName), "hann"),
  overlap: oneOf(CHOICES.overlap, 0.875),
  scale: oneOf(SCALES, "tone"),
  engine: oneOf(ENGINES, "simd"),
  averaging: oneOf(AVERAGING_MODES, "exponential"),
  averagingSeconds: within(RANGES.averagingTime, 0.125),
  peakHold: flag,
  axis: oneOf(CHOICES.frequencyAxis, "log"),
  /** Null shows the audio band, as far as the source has it. */
  frequencyRange: v.fallback(v.nullable(rangeWithin(RANGES.frequency)), null),
  levelRange: v.fallback(rangeWithin(RANGES.levelAxis), { from: -120, to: 0 }),
  /** For differences and transfer functions. */
  gainRange: v.fallback(rangeWithin(RANGES.levelAxis), { from: -30, to: 30 }),
  /** Where there is none, `view` and `sections` say which is meant. */
  workspace: v.fallback(v.optional(v.picklist(WORKSPACES)), undefined),
  view: oneOf(["spectrum", "bands", "transfer"], "spectrum"),
  bands: oneOf(CHOICES.bandsPerOctave, 3),
  smoothing: oneOf([0, ...CHOICES.bandsPerOctave], 0),
  tilt: within(RANGES.tilt, 0),
  /** "left-right" is all of them, however many there are. */
  channels: channelOr(["left-right", "mid-side", "mid", "side"]),
  multiResolution: flag,
  /** Whether there is a second pane, and what it shows. */
  spectrogram: v.fallback(v.boolean(), true),
  pane: oneOf(["spectrogram", "levels", "scope", "stereo"], "spectrogram"),
  scopeMs: within(RANGES.scopeTime, 20),
  largeReadings: flag,
  spectrogramSeconds: within(RANGES.historyTime, 10),
  peakMarkers: flag,
  harmonicMarkers: flag,
  distortion: flag,
  distortionBand: group({
    fromHz: within(RANGES.positiveFrequency, 20),
    toHz: within(RANGES.positiveFrequency, 20000),
  }),
  soundLevel: flag,
  loudness: flag,
  weighting: oneOf(WEIGHTINGS, "Z"),
  /** By the name of the source. */
  calibrations: v.fallback(v.array(v.object({ source: v.string(), ...CalibrationSchema.entries })), []),
  calibratorDb: within(RANGES.calibratorLevel, 94),
  /** The snapshots on the plot. Of a series, `member` is the one that is shown. */
  overlays: v.fallback(
    v.array(v.object({ id: v.string(), member: v.string(), offsetDb: within(RANGES.overlayOffset, 0) })),
    [],
  ),
  /** As for `compare`. With no bands, single bins are compared. */
  comparison: group({
    judged: flag,
    toleranceDb: within(RANGES.tolerance, 3),
    bands: oneOf([0, ...CHOICES.bandsPerOctave], 3),
    fromHz: within(RANGES.frequency, 20),
    toHz: within(RANGES.frequency, 20000),
  }),
  recording: group({
    triggered: flag,
    everySeconds: within(RANGES.liveInterval, 10),
    fromHz: within(RANGES.frequency, 20),
    toHz: within(RANGES.frequency, 20000),
    levelDb: within(RANGES.triggerLevel, -30),
    holdOffSeconds: within(RANGES.holdOff, 2),
  }),
  generator: group({
    signal: oneOf(SIGNALS, "pink"),
    levelDb: within(RANGES.playbackLevel, -40),
    firstHz: within(RANGES.positiveFrequency, 1000),
    secondHz: within(RANGES.positiveFrequency, 1000),
    seconds: within(RANGES.repeatTime, 5),
  }),
  measuring: group({
    reference: channelOr(["sweep", "generator", "file", "filter"]),
    seconds: within(RANGES.liveMeasurementTime, 8),
    /** Of a sweep: who plays it, and the silence after it. */
    speaker: oneOf(["left", "right", "both"], "left"),
    decaySeconds: within(RANGES.liveDecayTime, 3),
    shown: oneOf(MEASURE_VIEWS, "magnitude"),
    /** Kept as it was stored. `shown` has taken its place. */
    detail: oneOf(["phase", "impulse"], "phase"),
  }),
  correction: group({
    fromHz: within(RANGES.positiveFrequency, DEFAULT_CORRECTION.fromHz),
    toHz: within(RANGES.positiveFrequency, DEFAULT_CORRECTION.toHz),
    smoothing: oneOf(CHOICES.bandsPerOctave, DEFAULT_CORRECTION.smoothing),
    maxBoostDb: within(RANGES.maxBoost, DEFAULT_CORRECTION.maxBoostDb),
    tilt: within(RANGES.tilt, 0),
    bassDb: within(RANGES.bassShelf, 0),
    offsetDb: within(RANGES.targetOffset, 0),
    phase: oneOf(PHASES, "minimum"),
    /** The most peaks and shelves, or 0 for a curve. */
    parametric: v.fallback(v.pipe(between({ ...RANGES.parametricBands, min: 0 }), v.integer()), 0),
  }),
  loop: v.fallback(v.boolean(), true),
  filter: v.fallback(v.nullable(StoredFilterSchema), null),
  matchBypass: flag,
  /** By its label, as the microphone is. */
  output: v.fallback(v.string(), ""),
  theme: oneOf(THEMES, "dark"),
  /** Whether Analyze shows its panel, and the titles of the open sections. */
  sidebar: flag,
  sections: v.fallback(v.array(v.string()), ["Analysis"]),
});

export type Settings = v.InferOutput<typeof SettingsSchema>;

export const DEFAULT_SETTINGS: Settings = v.parse(SettingsSchema, {});

export type Workspace = (typeof WORKSPACES)[number];

export function workspaceOf({ workspace, view, sidebar, sections }: Settings): Workspace {
  const opened = WORKSPACES.find((name) => sidebar && sections.some((title) => title.toLowerCase().startsWith(name)));
  return workspace ?? (view === "transfer" ? "measure" : (opened ?? "analyze"));
}

export interface StoredSettings {
  readonly settings: Settings;
  /** Why these are not the user's own settings. */
  readonly problem?: string;
}

const FileSchema = v.looseObject({
  format: v.literal(FORMAT),
  version: v.pipe(v.number(), v.integer(), v.minValue(1)),
});

export function parseSettings(text: string): Settings | "damaged" | "newer" {
  const file = v.safeParse(v.pipe(v.string(), v.trim(), v.parseJson(), FileSchema), text);
  if (!file.success) return "damaged";
  return file.output.version > VERSION ? "newer" : v.parse(SettingsSchema, file.output);
}

export function serializeSettings(settings: Settings): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...settings }, null, 2)}\n`;
}
