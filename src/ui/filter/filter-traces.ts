import { type EqBand, sectionPower, toSection } from "../../dsp/biquad.ts";
import { logFrequencies } from "../../dsp/curve.ts";
import { powerToDb } from "../../dsp/decibels.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { channelColour, type StyledTrace } from "../state/trace.ts";
import { responseLines } from "./response-lines.ts";

/** The traces of the filter's response, and of a single band's response. */

const TRUE_STEREO = ["L→L", "L→R", "R→L", "R→R"];
const BAND_FREQUENCIES = logFrequencies(1, 400_000, 96);

/** If the channels differ, each has its own colour, and the one that is not being edited is drawn thinner. */
export function filterTraces(running: RunningFilter, bypassed: boolean, edited?: number): StyledTrace[] {
  const { lines, smoothing } = responseLines(running);
  const names = lines.length === 4 ? TRUE_STEREO : lines.length === 2 ? ["left", "right"] : [""];
  return lines.map((line, channel) => ({
    ...line,
    name: `Filter ${names[channel]}`.trim() + (smoothing ? ` (smoothed 1/${smoothing})` : ""),
    colour: lines.length > 1 ? channelColour(channel) : "filter",
    unit: "dB",
    style: bypassed ? "faint" : lines.length > 1 && edited !== undefined && edited !== channel ? "line" : "bold",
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
