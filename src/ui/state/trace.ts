import { halfBand, octaveBands } from "../../analysis/spectrum/bands.ts";
import { binFrequencies } from "../../analysis/spectrum/options.ts";
import { lineOf, type Trace } from "../../charts/trace.ts";
import type { LevelCurve, OctaveBand } from "../../dsp/level-curve.ts";
import { channelIndexOf, type Settings } from "../../formats/settings.ts";

export interface TraceStyle {
  readonly name: string;
  /** The name of one of the theme's colours, or a colour as #rrggbb. */
  readonly colour: string;
  readonly unit: string;
  /** The main trace is `bold`, or `filled` down to the bottom of the plot if it is live. Traces behind it are `faint`. */
  readonly style: "bold" | "filled" | "line" | "faint";
}

/** A trace together with the way in which the window draws it. */
export interface StyledTrace extends Trace, TraceStyle {
  /** The coherence at each point, from 0 to 1. The line fades at frequencies with low coherence. */
  readonly coherence?: ArrayLike<number>;
}

export type DisplaySettings = Pick<
  Settings,
  "view" | "bands" | "smoothing" | "tilt" | "channels" | "scale" | "peakHold"
>;

const MAX_CACHED_GRIDS = 16;
const grids = new Map<string, Float64Array>();

/** Returns the same array of frequencies whenever it is called with the same key. */
export function sharedGrid(key: string, make: () => Float64Array): Float64Array {
  const frequencies = grids.get(key) ?? make();
  grids.delete(key);
  grids.set(key, frequencies);
  if (grids.size > MAX_CACHED_GRIDS) grids.delete([...grids.keys()][0]);
  return frequencies;
}

export const binsOf = (size: number, sampleRate: number) =>
  sharedGrid(`${size} ${sampleRate}`, () => binFrequencies({ size, sampleRate }));

export function bandTrace(bands: readonly OctaveBand[], perOctave: number, appearance: TraceStyle): StyledTrace {
  return {
    ...appearance,
    unit: appearance.unit.replace("/Hz", ""),
    x: bands.map(({ frequency }) => frequency),
    y: bands.map(({ level }) => level),
    bands: { edgeRatio: halfBand(perOctave), narrow: bands.map(({ narrow = false }) => narrow) },
  };
}

/** Returns the curve as bands, smoothed or unchanged, as the display settings say. */
export function toTrace(
  curve: LevelCurve,
  { view, bands, smoothing, tilt }: DisplaySettings,
  appearance: TraceStyle,
): StyledTrace {
  if (view === "bands") return { ...bandTrace(octaveBands(curve, bands), bands, appearance), tilt };
  return { ...lineOf(curve, smoothing), ...appearance, tilt };
}

/** Returns the indices of the channels that the mode shows. If the signal lacks the chosen channel, all are shown. */
export function shownChannels(mode: DisplaySettings["channels"], count: number): number[] {
  const chosen = channelIndexOf(mode) ?? (count === 2 ? ["mid", "side"].indexOf(mode) : -1);
  return chosen >= 0 && chosen < count ? [chosen] : [...Array(count).keys()];
}

/** Returns the input's channels that the mode shows. Mid and side are made from all of them. */
export const shownInputChannels = (mode: DisplaySettings["channels"], count: number): number[] =>
  shownChannels(showsMidSide(mode) ? "left-right" : mode, count);

export const showsMidSide = (mode: DisplaySettings["channels"]): boolean => /mid|side/.test(mode);

/** The number of channel colours in the theme. Further channels reuse them in order. */
export const CHANNEL_COLOURS = 8;

export const channelColour = (index: number): string => `channel-${(index % CHANNEL_COLOURS) + 1}`;

export function displayOf({ view, bands, smoothing, tilt, channels, scale, peakHold }: Settings): DisplaySettings {
  return { view: view === "bands" ? view : "spectrum", bands, smoothing, tilt, channels, scale, peakHold };
}

/** Sorts the faint traces to the end. */
export const mainTracesFirst = (traces: readonly StyledTrace[]): StyledTrace[] =>
  traces.toSorted((a, b) => Number(a.style === "faint") - Number(b.style === "faint"));
