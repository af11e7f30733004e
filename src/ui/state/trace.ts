import { halfBand, octaveBands } from "../../analysis/spectrum/bands.ts";
import { binFrequencies } from "../../analysis/spectrum/options.ts";
import type { LevelCurve, OctaveBand } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import { channelIndexOf, type Settings } from "../../formats/settings.ts";

export interface Look {
  readonly name: string;
  /** The name of one of the theme's colours. */
  readonly colour: string;
  readonly unit: string;
  /**
   * The subject is `bold` or, if it moves, `filled` down to the bottom of the plot. Background traces are `faint`. If
   * points are denser than pixels, a `wave` shows their minimum as well as their maximum.
   */
  readonly style: "bold" | "filled" | "line" | "faint" | "wave";
}

/** A line on a plot. Traces that share one array of frequencies also share its grouping into pixel columns. */
export interface Trace extends Look, LevelCurve {
  /** The tilt in dB per octave, about 1 kHz. Only the drawing is tilted, never a reading. */
  readonly tilt?: number;
  /** Present if the points are the centres of bands. A band's edges are its centre divided and multiplied by `half`. */
  readonly bands?: { readonly half: number; readonly narrow: readonly boolean[] };
  /** The coherence at each point, from 0 to 1. The line fades where it is low. */
  readonly coherence?: ArrayLike<number>;
}

export type Display = Pick<Settings, "view" | "bands" | "smoothing" | "tilt" | "channels" | "scale" | "peakHold">;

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

export function bandTrace(bands: readonly OctaveBand[], perOctave: number, appearance: Look): Trace {
  return {
    ...appearance,
    unit: appearance.unit.replace("/Hz", ""),
    frequencies: bands.map(({ frequency }) => frequency),
    levels: bands.map(({ level }) => level),
    bands: { half: halfBand(perOctave), narrow: bands.map(({ narrow = false }) => narrow) },
  };
}

/** Returns the curve as bands, smoothed or unchanged, as the display settings say. */
export function toTrace(curve: LevelCurve, { view, bands, smoothing, tilt }: Display, appearance: Look): Trace {
  if (view === "bands") return { ...bandTrace(octaveBands(curve, bands), bands, appearance), tilt };
  return { ...(smoothing ? smoothed(curve, smoothing) : curve), ...appearance, tilt };
}

/** Returns the indices of the channels that the mode shows. If the signal lacks the chosen channel, all are shown. */
export function shownChannels(mode: Display["channels"], count: number): number[] {
  const chosen = channelIndexOf(mode) ?? (count === 2 ? ["mid", "side"].indexOf(mode) : -1);
  return chosen >= 0 && chosen < count ? [chosen] : [...Array(count).keys()];
}

export const showsMidSide = (mode: Display["channels"]): boolean => /mid|side/.test(mode);

/** The number of channel colours in the theme. Further channels reuse them in order. */
const CHANNEL_COLOURS = 8;

export const channelColour = (index: number): string => `channel-${(index % CHANNEL_COLOURS) + 1}`;

export function displayOf({ view, bands, smoothing, tilt, channels, scale, peakHold }: Settings): Display {
  return { view: view === "bands" ? view : "spectrum", bands, smoothing, tilt, channels, scale, peakHold };
}

/** Sorts the faint traces to the end. */
export const subjectFirst = (traces: readonly Trace[]): Trace[] =>
  traces.toSorted((a, b) => Number(a.style === "faint") - Number(b.style === "faint"));
