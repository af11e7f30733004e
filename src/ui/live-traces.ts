import { binFrequencies, type SpectrumSettings, unitOf } from "../analysis/options.ts";
import type { SpectrumReading } from "../engine/shared/live-spectrum.ts";
import type { Trace } from "./plots/trace.ts";

let latest: { key: string; frequencies: Float64Array } | undefined;

/** The same array for as long as the bins stay the same. */
function frequenciesOf(settings: SpectrumSettings): Float64Array {
  const key = `${settings.size} ${settings.sampleRate}`;
  if (latest?.key !== key) latest = { key, frequencies: binFrequencies(settings) };
  return latest.frequencies;
}

export function channelName(channel: number, count: number): string {
  return count === 1 ? "Input" : ["Left", "Right"][channel];
}

export function liveTraces(spectrum: SpectrumReading | undefined): Trace[] {
  if (spectrum === undefined) return [];
  const { settings, channels } = spectrum;
  const traces = channels.map(
    ({ levels }, channel): Trace => ({
      name: channelName(channel, channels.length),
      colour: `channel-${channel + 1}`,
      frequencies: frequenciesOf(settings),
      levels,
      unit: unitOf(settings.scale),
      style: channel === 0 ? "filled" : "line",
    }),
  );
  const held = channels.flatMap(({ held: levels }, channel): Trace[] =>
    levels ? [{ ...traces[channel], name: `${traces[channel].name} peak`, levels, style: "faint" }] : [],
  );
  return [...traces, ...held];
}
