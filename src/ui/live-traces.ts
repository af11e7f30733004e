import { binFrequencies, unitOf } from "../analysis/options.ts";
import type { Spectra } from "../engine/shared/live-analysis.ts";
import type { SpectrumReading } from "../engine/shared/live-spectrum.ts";
import type { Trace } from "./plots/trace.ts";

const MOST_GRIDS_KEPT = 8;
const grids = new Map<string, Float64Array>();

/** The same array for the same bins, so that traces share their columns. */
export function binsOf(size: number, sampleRate: number): Float64Array {
  const key = `${size} ${sampleRate}`;
  const frequencies = grids.get(key) ?? binFrequencies({ size, sampleRate });
  grids.delete(key);
  grids.set(key, frequencies);
  if (grids.size > MOST_GRIDS_KEPT) grids.delete([...grids.keys()][0]);
  return frequencies;
}

export function channelName(channel: number, count: number): string {
  return count === 1 ? "Input" : ["Left", "Right"][channel];
}

export function liveTraces(spectra: Spectra | undefined): Trace[] {
  if (spectra === undefined) return [];
  const { input, filtered } = spectra;
  const inputs = tracesOf(input, "channel");
  const held = input.channels.flatMap(({ held: levels }, channel): Trace[] =>
    levels ? [{ ...inputs[channel], name: `${inputs[channel].name} peak`, levels, style: "faint" }] : [],
  );
  if (filtered === undefined) return [...inputs, ...held];
  const outputs = tracesOf(filtered, "filtered").map((trace, _, { length }) => ({
    ...trace,
    name: length === 1 ? "Filtered" : `${trace.name} filtered`,
  }));
  return [...outputs, ...inputs.map((trace): Trace => ({ ...trace, style: "faint" })), ...held];
}

function tracesOf({ settings, channels }: SpectrumReading, colours: string): Trace[] {
  return channels.map(({ levels }, channel) => ({
    name: channelName(channel, channels.length),
    colour: `${colours}-${channel + 1}`,
    frequencies: binsOf(settings.size, settings.sampleRate),
    levels,
    unit: unitOf(settings.scale),
    style: channel === 0 ? "filled" : "line",
  }));
}
