import { type EqBand, sectionPower, toSection } from "../../dsp/biquad.ts";
import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { binsOf, channelColour, type StyledTrace } from "../state/trace.ts";

/** The traces of the filter's response, and of a single band's response. */

const TRUE_STEREO = ["L→L", "L→R", "R→L", "R→R"];
const BAND_FREQUENCIES = logFrequencies(1, 400_000, 96);

/** If the channels differ, each has its own colour, and the one that is not being edited is drawn thinner. */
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
