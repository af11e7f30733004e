/** The window's settings, and the file that keeps them. */

import * as v from "valibot";
import { WEIGHTINGS } from "../analysis/corrections.ts";
import { AVERAGING_MODES } from "../analysis/spectrum/averaging.ts";
import { BANDS_PER_OCTAVE } from "../analysis/spectrum/bands.ts";
import { ENGINES, SCALES } from "../analysis/spectrum/options.ts";
import { isWindowName, type WindowName } from "../dsp/windows.ts";
import { PHASES } from "../filter/filter.ts";
import { DEFAULT_CORRECTION } from "../measure/correction/correction.ts";
import { SIGNALS } from "../signals/generator.ts";
import { CurveSchema, StoredFilterSchema } from "./filters/stored-filter.ts";

export const FFT_SIZES = [
  256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 44100, 48000, 65536, 131072, 262144, 524288, 1048576,
] as const;
export const OVERLAPS = [0, 0.5, 0.75, 0.875, 0.9375, 0.96875] as const;
export const AVERAGING_SECONDS = { min: 0.01, max: 600 } as const;
export const LEVEL_LIMITS = { min: -240, max: 60 } as const;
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
export const SCOPE_MS = { min: 0.1, max: 200 } as const;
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

const between = ({ min, max }: { min: number; max: number }) => v.pipe(v.number(), v.minValue(min), v.maxValue(max));
const rangeWithin = (limits: { min: number; max: number }) =>
  v.pipe(
    v.object({ from: between(limits), to: between(limits) }),
    v.check(({ from, to }) => from < to),
  );

const flag = v.fallback(v.boolean(), false);
const within = (min: number, max: number, otherwise: number) => v.fallback(between({ min, max }), otherwise);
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
  splOffsetDb: v.optional(between({ min: -200, max: 300 })),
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
  size: oneOf(FFT_SIZES, 8192),
  window: v.fallback(v.custom<WindowName>(isWindowName), "hann"),
  overlap: oneOf(OVERLAPS, 0.875),
  scale: oneOf(SCALES, "tone"),
  engine: oneOf(ENGINES, "simd"),
  averaging: oneOf(AVERAGING_MODES, "exponential"),
  averagingSeconds: v.fallback(between(AVERAGING_SECONDS), 0.125),
  peakHold: flag,
  axis: oneOf(["log", "linear"], "log"),
  /** Null shows the audio band, as far as the source has it. */
  frequencyRange: v.fallback(v.nullable(rangeWithin({ min: 0, max: 1e6 })), null),
  levelRange: v.fallback(rangeWithin(LEVEL_LIMITS), { from: -120, to: 0 }),
  /** For differences and transfer functions. */
  gainRange: v.fallback(rangeWithin(LEVEL_LIMITS), { from: -30, to: 30 }),
  /** Where there is none, `view` and `sections` say which is meant. */
  workspace: v.fallback(v.optional(v.picklist(WORKSPACES)), undefined),
  view: oneOf(["spectrum", "bands", "transfer"], "spectrum"),
  bands: oneOf(BANDS_PER_OCTAVE, 3),
  smoothing: oneOf([0, ...BANDS_PER_OCTAVE], 0),
  tilt: within(-12, 12, 0),
  /** "left-right" is all of them, however many there are. */
  channels: channelOr(["left-right", "mid-side", "mid", "side"]),
  multiResolution: flag,
  /** Whether there is a second pane, and what it shows. */
  spectrogram: v.fallback(v.boolean(), true),
  pane: oneOf(["spectrogram", "levels", "scope", "stereo"], "spectrogram"),
  scopeMs: v.fallback(between(SCOPE_MS), 20),
  largeReadings: flag,
  spectrogramSeconds: within(1, 600, 10),
  peakMarkers: flag,
  harmonicMarkers: flag,
  distortion: flag,
  distortionBand: group({ fromHz: within(1, 1e6, 20), toHz: within(2, 1e6, 20000) }),
  soundLevel: flag,
  loudness: flag,
  weighting: oneOf(WEIGHTINGS, "Z"),
  /** By the name of the source. */
  calibrations: v.fallback(v.array(v.object({ source: v.string(), ...CalibrationSchema.entries })), []),
  calibratorDb: within(0, 200, 94),
  /** The snapshots on the plot. Of a series, `member` is the one that is shown. */
  overlays: v.fallback(v.array(v.object({ id: v.string(), member: v.string(), offsetDb: within(-400, 400, 0) })), []),
  /** As for `compare`. With no bands, single bins are compared. */
  comparison: group({
    judged: flag,
    toleranceDb: within(0, 200, 3),
    bands: oneOf([0, ...BANDS_PER_OCTAVE], 3),
    fromHz: within(0, 1e6, 20),
    toHz: within(1, 1e6, 20000),
  }),
  recording: group({
    triggered: flag,
    everySeconds: within(0.1, 86400, 10),
    fromHz: within(0, 1e6, 20),
    toHz: within(1, 1e6, 20000),
    levelDb: within(-300, 300, -30),
    holdOffSeconds: within(0, 86400, 2),
  }),
  generator: group({
    signal: oneOf(SIGNALS, "pink"),
    levelDb: within(-120, 0, -40),
    firstHz: within(1, 1e6, 1000),
    secondHz: within(1, 1e6, 1000),
    seconds: within(0.05, 600, 5),
  }),
  measuring: group({
    reference: channelOr(["sweep", "generator", "file", "filter"]),
    seconds: within(2, 60, 8),
    /** Of a sweep: who plays it, and the silence after it. */
    speaker: oneOf(["left", "right", "both"], "left"),
    decaySeconds: within(0.5, 20, 3),
    shown: oneOf(MEASURE_VIEWS, "magnitude"),
    /** Kept as it was stored. `shown` has taken its place. */
    detail: oneOf(["phase", "impulse"], "phase"),
  }),
  correction: group({
    fromHz: within(1, 1e6, DEFAULT_CORRECTION.fromHz),
    toHz: within(1, 1e6, DEFAULT_CORRECTION.toHz),
    smoothing: oneOf(BANDS_PER_OCTAVE, DEFAULT_CORRECTION.smoothing),
    maxBoostDb: within(0, 40, DEFAULT_CORRECTION.maxBoostDb),
    tilt: within(-12, 12, 0),
    bassDb: within(-24, 24, 0),
    offsetDb: within(-40, 40, 0),
    phase: oneOf(PHASES, "minimum"),
    /** The most peaks and shelves, or 0 for a curve. */
    parametric: v.fallback(v.pipe(between({ min: 0, max: 32 }), v.integer()), 0),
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
