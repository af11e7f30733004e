/** The schema of the window's settings, and the file in which they are stored. */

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
export const FILTER_SIDES = ["A", "B"] as const;
const THEMES = ["system", "dark", "light"] as const;

/** Identifies one input channel. The first two are always "left" and "right", whatever names the input gives them. */
export type ChannelKey = "left" | "right" | `channel-${number}`;

export const channelKeyOf = (index: number): ChannelKey =>
  (["left", "right"] as const)[index] ?? `channel-${index + 1}`;

/** Returns undefined if `key` is not a ChannelKey. */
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

const markerFrequency = v.pipe(between(RANGES.frequency), v.gtValue(0));

const channelList = v.fallback(v.pipe(v.array(v.pipe(between({ min: 0, max: 255 }), v.integer())), v.maxLength(2)), []);

const CalibrationSchema = v.object({
  splOffsetDb: v.optional(between(RANGES.splOffset)),
  calibration: v.optional(
    v.intersect([CurveSchema, v.object({ name: v.string(), sensitivity: v.optional(v.string()) })]),
  ),
});

// A value that is missing or invalid gets its default, and all other values are kept.
export const SettingsSchema = v.object({
  /** The microphone's label, since its device id changes with the page's port. Empty for the system's default. */
  microphone: v.fallback(v.string(), ""),
  /** A sound server device that is used instead of the microphone, named as on the command line. */
  device: v.fallback(v.string(), ""),
  /** The selected channels of that device, and of the output that is used with it. */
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
  /** Null shows 20 Hz to 20 kHz, or as much of that range as the source has. */
  frequencyRange: v.fallback(v.nullable(rangeWithin(RANGES.frequency)), null),
  levelRange: v.fallback(rangeWithin(RANGES.levelAxis), { from: -120, to: 0 }),
  /** The range of the level axis for differences and transfer functions. */
  gainRange: v.fallback(rangeWithin(RANGES.levelAxis), { from: -30, to: 30 }),
  /** If the file names no workspace, `workspaceOf` derives one from `view` and `sections`. */
  workspace: v.fallback(v.optional(v.picklist(WORKSPACES)), undefined),
  view: oneOf(["spectrum", "bands", "transfer"], "spectrum"),
  bands: oneOf(CHOICES.bandsPerOctave, 3),
  smoothing: oneOf([0, ...CHOICES.bandsPerOctave], 0),
  tilt: within(RANGES.tilt, 0),
  /** "left-right" shows all channels, however many there are. */
  channels: channelOr(["left-right", "mid-side", "mid", "side"]),
  multiResolution: flag,
  /** `spectrogram` says whether there is a second pane, and `pane` says what that pane shows. */
  spectrogram: v.fallback(v.boolean(), true),
  pane: oneOf(["spectrogram", "levels", "scope", "stereo"], "spectrogram"),
  scopeMs: within(RANGES.scopeTime, 20),
  largeReadings: flag,
  spectrogramSeconds: within(RANGES.historyTime, 10),
  peakMarkers: flag,
  pinnedMarkersHz: v.fallback(v.array(markerFrequency), []),
  harmonicMarkers: flag,
  /** The fundamental of the harmonic lines. Null uses the strongest peak. */
  fundamentalHz: v.fallback(v.nullable(markerFrequency), null),
  distortion: flag,
  distortionBand: group({
    fromHz: within(RANGES.positiveFrequency, 20),
    toHz: within(RANGES.positiveFrequency, 20000),
  }),
  soundLevel: flag,
  loudness: flag,
  weighting: oneOf(WEIGHTINGS, "Z"),
  /** The calibration of each source, identified by the source's name. */
  calibrations: v.fallback(v.array(v.object({ source: v.string(), ...CalibrationSchema.entries })), []),
  calibratorDb: within(RANGES.calibratorLevel, 94),
  /** The snapshots that are shown on the plot. For a series, `member` is the snapshot that is shown. */
  overlays: v.fallback(
    v.array(v.object({ id: v.string(), member: v.string(), offsetDb: within(RANGES.overlayOffset, 0) })),
    [],
  ),
  /** The offset and the member of each snapshot that was taken off the plot, for when it is shown again. */
  hiddenOverlays: v.fallback(
    v.array(v.object({ id: v.string(), member: v.optional(v.string()), offsetDb: within(RANGES.overlayOffset, 0) })),
    [],
  ),
  /** The id of the overlay that is drawn bold. If that one is not on the plot, the overlay that was added last is bold. */
  chosenOverlay: v.fallback(v.string(), ""),
  /** The same options as the `compare` command has. If `bands` is 0, single bins are compared. */
  comparison: group({
    /** The ids of the two overlays whose difference is shown. They are empty for no reference, and for the live input. */
    referenceId: v.fallback(v.string(), ""),
    comparedId: v.fallback(v.string(), ""),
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
    /** Which speaker plays a sweep, and how long the recording continues after the sweep. */
    speaker: oneOf(["left", "right", "both"], "left"),
    decaySeconds: within(RANGES.liveDecayTime, 3),
    shown: oneOf(MEASURE_VIEWS, "magnitude"),
    /** Older settings files have this field, and it is written back unchanged. `shown` replaces it. */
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
    /** The maximum number of peak and shelf filters, or 0 to correct with a curve. */
    parametric: v.fallback(v.pipe(between({ ...RANGES.parametricBands, min: 0 }), v.integer()), 0),
  }),
  loop: v.fallback(v.boolean(), true),
  filter: v.fallback(v.nullable(StoredFilterSchema), null),
  /** The side of the A/B switch that is not in use. Null if the user has never switched. */
  otherFilter: v.fallback(
    v.nullable(v.object({ side: v.picklist(FILTER_SIDES), filter: v.nullable(StoredFilterSchema) })),
    null,
  ),
  matchBypass: flag,
  /** The output device's label, for the same reason as with `microphone`. */
  output: v.fallback(v.string(), ""),
  theme: oneOf(THEMES, "dark"),
  /** `sidebar` says whether Analyze shows its panel, and `sections` lists the titles of the open sections. */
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
  /** If the user's own settings could not be loaded, this says why. */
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

/** A page adds the `changed` parts for its host. The file never has that field. */
export function serializeSettings(settings: Settings & { changed?: readonly unknown[] }): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...settings }, null, 2)}\n`;
}
