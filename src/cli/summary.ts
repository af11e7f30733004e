import {
  formatChannelCount,
  formatCount,
  formatDuration,
  formatFrequency,
  formatLevel,
  formatNote,
  formatRate,
  formatRounded,
} from "../formats/readouts.ts";
import type { Snapshot } from "../formats/snapshot.ts";
import { printable } from "./terminal.ts";

const PEAKS_SHOWN = 5;

/** A snapshot in a few lines, for people. */
export function summarize({ source, sampleRate, frames, analysis, channels }: Snapshot): string {
  const { size, window, overlap, averages } = analysis;
  const signal = [formatRate(sampleRate), formatChannelCount(channels.length), formatDuration(frames / sampleRate)];
  const method = [
    `FFT ${size}`,
    window,
    `${formatRounded(100 * overlap)} % overlap`,
    `${formatRounded(sampleRate / size)} Hz per bin`,
    frames < size ? "padded with zeros" : `mean of ${formatCount(averages, "frame")}`,
  ];
  const lines = [`${printable(source)}: ${signal.join(", ")}`, method.join(", ")];
  for (const [index, { rms, samplePeak, clippedSamples, peaks }] of channels.entries()) {
    const clipping = clippedSamples > 0 ? `, ${formatCount(clippedSamples, "sample")} at or over full scale` : "";
    lines.push("", `Channel ${index + 1}: RMS ${formatLevel(rms)}, sample peak ${formatLevel(samplePeak)}${clipping}`);
    for (const { frequency, level } of peaks.slice(0, PEAKS_SHOWN)) {
      const columns = [formatFrequency(frequency).padStart(12), formatLevel(level).padStart(13), formatNote(frequency)];
      lines.push(columns.join("  ").trimEnd());
    }
  }
  return lines.join("\n");
}
