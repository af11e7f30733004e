import { halfBand, octaveBands } from "../../analysis/spectrum/bands.ts";
import { binFrequencies } from "../../analysis/spectrum/options.ts";
import type { LevelCurve, OctaveBand } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import type { Settings } from "../../formats/settings.ts";
import { channelIndexOf } from "../../formats/settings.ts";

export interface Look {
  readonly name: string;
  /** The name of one of the theme's colours. */
  readonly colour: string;
  readonly unit: string;
  /**
   * The subject is `bold` or, where it moves, `filled` down to the foot of the plot. What lies behind it is `faint`. Where
   * points are denser than pixels, a `wave` reaches their lowest as well as their highest.
   */
  readonly style: "bold" | "filled" | "line" | "faint" | "wave";
}

/** Traces that share their array of frequencies share their columns of pixels. */
export interface Trace extends Look, LevelCurve {
  /** In dB for each octave from 1 kHz. Only the picture is tilted, and never a reading. */
  readonly tilt?: number;
  /** The points are the centres of bands, which reach this factor to each side. */
  readonly bands?: { readonly half: number; readonly narrow: readonly boolean[] };
  /** From 0 to 1 at each point. The line fades where it is low. */
  readonly coherence?: ArrayLike<number>;
}

export type Display = Pick<Settings, "view" | "bands" | "smoothing" | "tilt" | "channels" | "scale" | "peakHold">;

const MAX_GRIDS_KEPT = 16;
const grids = new Map<string, Float64Array>();

/** The same array for the same key. */
export function sharedGrid(key: string, make: () => Float64Array): Float64Array {
  const frequencies = grids.get(key) ?? make();
  grids.delete(key);
  grids.set(key, frequencies);
  if (grids.size > MAX_GRIDS_KEPT) grids.delete([...grids.keys()][0]);
  return frequencies;
}

export const binsOf = (size: number, sampleRate: number) =>
  sharedGrid(`${size} ${sampleRate}`, () => binFrequencies({ size, sampleRate }));

export function bandTrace(bands: readonly OctaveBand[], perOctave: number, look: Look): Trace {
  return {
    ...look,
    unit: look.unit.replace("/Hz", ""),
    frequencies: bands.map(({ frequency }) => frequency),
    levels: bands.map(({ level }) => level),
    bands: { half: halfBand(perOctave), narrow: bands.map(({ narrow = false }) => narrow) },
  };
}

/** As bands, smoothed, or as it is. */
export function toTrace(curve: LevelCurve, { view, bands, smoothing, tilt }: Display, look: Look): Trace {
  if (view === "bands") return { ...bandTrace(octaveBands(curve, bands), bands, look), tilt };
  return { ...(smoothing ? smoothed(curve, smoothing) : curve), ...look, tilt };
}

/** Which channels the mode shows. Where the signal lacks the chosen one, all are shown. */
export function shownChannels(mode: Display["channels"], count: number): number[] {
  const chosen = channelIndexOf(mode) ?? (count === 2 ? ["mid", "side"].indexOf(mode) : -1);
  return chosen >= 0 && chosen < count ? [chosen] : [...Array(count).keys()];
}

export const showsMidSide = (mode: Display["channels"]): boolean => /mid|side/.test(mode);

/** The theme has so many, and further channels take them again in turn. */
const CHANNEL_COLOURS = 8;

export const channelColour = (index: number): string => `channel-${(index % CHANNEL_COLOURS) + 1}`;

export function displayOf({ view, bands, smoothing, tilt, channels, scale, peakHold }: Settings): Display {
  return { view: view === "bands" ? view : "spectrum", bands, smoothing, tilt, channels, scale, peakHold };
}

/** Sorts the faint traces to the end. */
export const subjectFirst = (traces: readonly Trace[]): Trace[] =>
  traces.toSorted((a, b) => Number(a.style === "faint") - Number(b.style === "faint"));
