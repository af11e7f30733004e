import type { EqBand } from "../../dsp/biquad.ts";
import { sectionPower, toSection } from "../../dsp/biquad.ts";
import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import type { StyledTrace } from "../state/trace.ts";
import { binsOf, channelColour } from "../state/trace.ts";

/** The filter's own curve, and that of one band. */

const TRUE_STEREO = ["L→L", "L→R", "R→L", "R→R"];
const BAND_FREQUENCIES = logFrequencies(1, 400_000, 96);

/** Of two different channels, each has its own colour, and the one that is not being edited recedes. */
export function filterTraces({ fir }: RunningFilter, bypassed: boolean, edited?: number): StyledTrace[] {
  const all = fir?.levels ?? [];
  const distinct = all.length === 2 && all[0].every((level, bin) => level === all[1][bin]) ? all.slice(0, 1) : all;
  const names = distinct.length === 4 ? TRUE_STEREO : distinct.length === 2 ? ["left", "right"] : [""];
  return distinct.map((levels, channel) => ({
    name: `Filter ${names[channel]}`.trim(),
    colour: distinct.length > 1 ? channelColour(channel) : "filter",
    x: binsOf(2 * (levels.length - 1), fir?.sampleRate ?? 0),
    y: levels,
    unit: "dB",
    style: bypassed ? "faint" : distinct.length > 1 && edited !== undefined && edited !== channel ? "line" : "bold",
  }));
}

export function bandShape(band: EqBand, gainDb: number, sampleRate: number): StyledTrace {
  const section = toSection(band, sampleRate);
  const frequencies = BAND_FREQUENCIES.filter((hz) => hz < sampleRate / 2);
  const levels = frequencies.map((hz) => {
    const angle = (2 * Math.PI * hz) / sampleRate;
    return gainDb + powerToDb(sectionPower(section, Math.cos(angle), Math.sin(angle)));
  });
  return { name: "", unit: "dB", colour: "accent", style: "line", x: frequencies, y: levels };
}
