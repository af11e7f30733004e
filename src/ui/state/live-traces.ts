import { unitOf } from "../../analysis/corrections.ts";
import { mainChannel } from "../../analysis/main-channel.ts";
import { octaveBands } from "../../analysis/spectrum/bands.ts";
import { joinSizes } from "../../analysis/spectrum/multi-resolution.ts";
import type { ChannelSpectrum } from "../../analysis/spectrum/spectrum-reading.ts";
import { lineOf } from "../../charts/trace.ts";
import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import type { SignalReading } from "../../live/analysis/live-signal.ts";
import type { Moment } from "./spectrograms.ts";
import {
  bandTrace,
  binsOf,
  channelColour,
  type DisplaySettings,
  type StyledTrace,
  sharedGrid,
  shownChannels,
  showsMidSide,
  type TraceStyle,
  toTrace,
} from "./trace.ts";

/** Returns one channel's spectrum. Bands that have not been measured yet are summed from the bins in the meantime. */
export function liveCurve({ settings, noiseBandwidthHz, channels, bands }: SignalReading, channel: number): LevelCurve {
  const curve = {
    frequencies: binsOf(settings.size, settings.sampleRate),
    levels: channels[channel].levels,
    bins: { noiseBandwidthHz, density: settings.scale === "density" },
  };
  const { value: measured, perOctave, reason } = bands?.[channel] ?? {};
  if (!measured?.length || !perOctave) return curve;
  const summed = reason
    ? octaveBands(curve, perOctave).filter(({ frequency }) => frequency < measured[0].frequency)
    : [];
  return { ...curve, measuredBands: { perOctave, bands: [...summed, ...measured] } };
}

/** Returns the signal and the channels that the channel mode selects. */
export function shownSignal(
  { input, midSide }: Spectra,
  { channels }: DisplaySettings,
): { reading: SignalReading; channels: { index: number; name: string }[] } {
  const reading = (showsMidSide(channels) && midSide) || input;
  const shown = shownChannels(channels, reading.channels.length);
  return { reading, channels: shown.map((index) => ({ index, name: reading.channels[index].name })) };
}

/**
 * Returns the channel on the plot whose peak is read out: the first one that is visible and in use. `inputChannel` is
 * the channel that the other readings describe, which is preferred.
 */
export function mainShownChannel(
  spectra: Spectra,
  display: DisplaySettings,
  inputChannel: number,
  isHidden: (name: string) => boolean,
): ChannelSpectrum {
  const { reading, channels } = shownSignal(spectra, display);
  const visible = channels.filter(({ name }) => !isHidden(name));
  const candidates = (visible.length > 0 ? visible : channels).map(({ index }) => index);
  const levelsDb = reading.channels.map(({ rms }) => rms);
  return reading.channels[mainChannel(levelsDb, candidates, reading === spectra.input ? inputChannel : 0)];
}

export function liveTraces(spectra: Spectra, display: DisplaySettings): StyledTrace[] {
  const { reading, channels } = shownSignal(spectra, display);
  const filtered = reading === spectra.input ? spectra.filtered : undefined;
  const unit = unitOf(reading.settings.scale, reading.settings.corrections);
  const appearanceOf = (name: string, colour: string, style: TraceStyle["style"]) => ({ name, colour, unit, style });
  const styleAt = (position: number) => (position === 0 ? "filled" : "line");

  const outputs = filtered
    ? shownChannels(display.channels, filtered.channels.length).map((index) => {
        const name = filtered.channels.length === 1 ? "Filtered" : filtered.channels[index].name;
        return traceOf(filtered, index, "levels", display, appearanceOf(name, `filtered-${index + 1}`, "faint"));
      })
    : [];
  const inputs = channels.map(({ index, name }, position) =>
    traceOf(reading, index, "levels", display, appearanceOf(name, channelColour(index), styleAt(position))),
  );
  const peakHolds = (display.peakHold ? channels : []).flatMap(({ index, name }) => {
    const { maxima } = reading.channels[index];
    const appearance = appearanceOf(`${name} peak`, channelColour(index), "faint");
    if (display.view !== "bands") return maxima ? [traceOf(reading, index, "maxima", display, appearance)] : [];
    const { value = [], perOctave } = reading.bands?.[index] ?? {};
    if (!maxima || value.length === 0 || perOctave !== display.bands) return [];
    const bands = value.map((band) => ({ ...band, level: band.maximum }));
    return [{ ...bandTrace(bands, perOctave, appearance), tilt: display.tilt }];
  });
  return [...inputs, ...outputs, ...peakHolds];
}

const BEHIND_FILTER_SMOOTHING = 6;

/** Returns the spectra before and after the filter. Each is one smoothed line of the channels' mean power. */
export function beforeAndAfter({ input, filtered }: Spectra, { tilt }: DisplaySettings): StyledTrace[] {
  const line = (reading: SignalReading, name: string, colour: string): StyledTrace => {
    const lines = reading.channels.map((_, channel) => lineOf(liveCurve(reading, channel), BEHIND_FILTER_SMOOTHING));
    const levels = Float32Array.from(lines[0].y, (_, point) =>
      powerToDb(lines.reduce((sum, { y }) => sum + dbToPower(y[point]), 0) / lines.length),
    );
    const unit = unitOf(reading.settings.scale, reading.settings.corrections);
    return { ...lines[0], y: levels, name, colour, unit, tilt, style: "faint" };
  };
  return [...(filtered ? [line(filtered, "Filtered", "filtered-1")] : []), line(input, "Input", "channel-1")];
}

function traceOf(
  reading: SignalReading,
  channel: number,
  which: "levels" | "maxima",
  display: DisplaySettings,
  appearance: TraceStyle,
): StyledTrace {
  const all = [reading, ...reading.shorter];
  const levels = all.map(({ channels }) => channels[channel][which] ?? channels[channel].levels);
  if (all.length === 1 || display.view === "bands")
    return toTrace({ ...liveCurve(reading, channel), levels: levels[0] }, display, appearance);
  const { sampleRate } = reading.settings;
  const sizes = all.map(({ settings }) => settings.size);
  const binsOfSizes = () => sizes.map((size) => binsOf(size, sampleRate));
  const frequencies = sharedGrid(`${sizes} ${sampleRate}`, () => joinSizes(sizes, binsOfSizes()));
  return toTrace({ frequencies, levels: joinSizes(sizes, levels) }, display, appearance);
}

/** A moment is always drawn as bins, because the highest levels of the bins do not add up to the level of a band. */
export function momentTrace({ frequencies, levels, name, unit }: Moment, display: DisplaySettings): StyledTrace {
  const appearance = { name, unit, colour: "channel-1", style: "filled" } as const;
  return toTrace({ frequencies, levels }, { ...display, view: "spectrum" }, appearance);
}
