/** A filter as the user describes it, at no particular sample rate. */

import type { EqBand, IirSection } from "../dsp/biquad.ts";
import { addCurves, type Curve } from "../dsp/curve.ts";

export const MAX_TAPS = 2 ** 22;
/** Ten seconds, but at the highest rates less, since the room for them is set aside before sound starts. */
export const maxLiveTaps = (sampleRate: number): number => Math.min(10 * sampleRate, 2 ** 21);

export const MAX_BANDS = 256;
export const GAIN_DB = { min: -200, max: 200 } as const;
export const BAND_LIMITS = {
  frequencyHz: { min: 1, max: 1e6 },
  gainDb: { min: -120, max: 120 },
  q: { min: 0.01, max: 1000 },
} as const;

export const PHASES = ["linear", "minimum"] as const;
export const PASS_TYPES = ["lowpass", "highpass", "bandpass", "bandstop"] as const;

export type Phase = (typeof PHASES)[number];

export interface PassFilter {
  readonly kind: "pass";
  readonly type: (typeof PASS_TYPES)[number];
  /** The one or two −6 dB points, each in the middle of its transition. */
  readonly edgesHz: readonly number[];
  readonly transitionHz?: number;
  readonly attenuationDb?: number;
}

/** All of its parts in series. */
export interface FilterChain {
  readonly bands: readonly EqBand[];
  readonly curve?: Curve;
  readonly sections?: readonly IirSection[];
  /** Each has one channel. */
  readonly impulses?: readonly ImpulseFilter[];
  readonly gainDb?: number;
  /** The two add up, and are rounded to whole samples. */
  readonly delayMs?: number;
  readonly delaySamples?: number;
}

/** Its own chain serves every channel. */
export interface Equalizer extends FilterChain {
  readonly kind: "equalizer";
  /** What each channel gets besides. */
  readonly perChannel?: readonly FilterChain[];
  /** Where its sections hold for one rate only. */
  readonly sampleRate?: number;
}

export interface ImpulseFilter {
  readonly kind: "impulse";
  readonly channels: readonly Float32Array[];
  /** A bare list of taps has none, and runs at the signal's rate. */
  readonly sampleRate?: number;
  /** Whether its leading silence is cut off. */
  readonly trimmed?: boolean;
}

export interface Filter<Shape = PassFilter | Equalizer | ImpulseFilter> {
  readonly name: string;
  readonly shape: Shape;
  readonly gainDb: number;
  /** For a design. By default a pass filter is linear and an equalizer minimum. */
  readonly phase?: Phase;
  /** For a design. By default, as many as it needs. */
  readonly taps?: number;
}

/** A filter's taps at one sample rate. */
export interface Fir {
  readonly sampleRate: number;
  readonly channels: readonly Float32Array[];
  /** What the user should know about how it was made. */
  readonly notes: readonly string[];
}

export const phaseOf = ({ phase, shape }: Filter): Phase => phase ?? (shape.kind === "pass" ? "linear" : "minimum");
export const hasGain = ({ type }: Pick<EqBand, "type">): boolean => type === "peak" || type.endsWith("shelf");
export const edgeCount = (type: PassFilter["type"]): number => (type.startsWith("band") ? 2 : 1);

/** A part that neither has is absent. */
export function inSeries(a: FilterChain, b: FilterChain): FilterChain {
  const both = <Key extends keyof FilterChain>(
    key: Key,
    join: (x: Required<FilterChain>[Key], y: Required<FilterChain>[Key]) => FilterChain[Key],
  ) => {
    const [x, y] = [a[key], b[key]] as (Required<FilterChain>[Key] | undefined)[];
    return (x ?? y) === undefined ? {} : { [key]: x === undefined || y === undefined ? (x ?? y) : join(x, y) };
  };
  const add = (x: number, y: number) => x + y;
  return {
    bands: [...a.bands, ...b.bands],
    ...both("curve", addCurves),
    ...both("sections", (x, y) => [...x, ...y]),
    ...both("impulses", (x, y) => [...x, ...y]),
    ...both("gainDb", add),
    ...both("delayMs", add),
    ...both("delaySamples", add),
  };
}

/** All that each channel goes through. There is one where they are alike. */
export const chainsOf = (equalizer: Equalizer): FilterChain[] =>
  equalizer.perChannel?.map((channelChain) => inSeries(equalizer, channelChain)) ?? [equalizer];
