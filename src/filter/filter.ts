/** Types that describe a filter as the user gives it, independent of the sample rate. */

import type { EqBand, IirSection } from "../dsp/biquad.ts";
import { addCurves, type Curve } from "../dsp/curve.ts";
import { RANGES } from "../option-ranges.ts";

export const MAX_TAPS = RANGES.taps.max;
/**
 * A live filter may be ten seconds long. The limit is lower at the highest sample rates, since the memory is allocated
 * before audio starts.
 */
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
  /** The one or two cutoff frequencies. Each is the −6 dB point, in the middle of its transition band. */
  readonly edgesHz: readonly number[];
  readonly transitionHz?: number;
  readonly attenuationDb?: number;
}

/** Filter elements that are all applied in series. */
export interface FilterChain {
  readonly bands: readonly EqBand[];
  readonly curve?: Curve;
  readonly sections?: readonly IirSection[];
  /** Impulse responses, each with one channel. */
  readonly impulses?: readonly ImpulseFilter[];
  readonly gainDb?: number;
  /** The two delays are added, and their sum is rounded to whole samples. */
  readonly delayMs?: number;
  readonly delaySamples?: number;
}

/** An equalizer's own chain applies to every channel. */
export interface Equalizer extends FilterChain {
  readonly kind: "equalizer";
  /** A further chain for each channel, which is applied as well. */
  readonly perChannel?: readonly FilterChain[];
  /** Present if the IIR sections were designed for one particular sample rate. */
  readonly sampleRate?: number;
}

export interface ImpulseFilter {
  readonly kind: "impulse";
  readonly channels: readonly Float32Array[];
  /** Absent for a bare list of taps, which then runs at the signal's sample rate. */
  readonly sampleRate?: number;
  /** Whether the leading silence is removed. */
  readonly trimmed?: boolean;
}

export interface Filter<Shape = PassFilter | Equalizer | ImpulseFilter> {
  readonly name: string;
  readonly shape: Shape;
  readonly gainDb: number;
  /** The phase of a designed filter. The default is linear for a pass filter, and minimum for an equalizer. */
  readonly phase?: Phase;
  /** The length of a designed filter. By default it gets as many taps as it needs. */
  readonly taps?: number;
}

/** A filter's taps at one sample rate. */
export interface Fir {
  readonly sampleRate: number;
  readonly channels: readonly Float32Array[];
  /** Notes for the user about how the taps were made. */
  readonly notes: readonly string[];
}

export const phaseOf = ({ phase, shape }: Filter): Phase => phase ?? (shape.kind === "pass" ? "linear" : "minimum");
export const hasGain = ({ type }: Pick<EqBand, "type">): boolean => type === "peak" || type.endsWith("shelf");
export const edgeCount = (type: PassFilter["type"]): number => (type.startsWith("band") ? 2 : 1);

/** Returns the chain that applies both `a` and `b`. A field that neither chain has is left out. */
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

/** Returns the complete chain for each channel, or a single chain if all channels are the same. */
export const chainsOf = (equalizer: Equalizer): FilterChain[] =>
  equalizer.perChannel?.map((channelChain) => inSeries(equalizer, channelChain)) ?? [equalizer];
