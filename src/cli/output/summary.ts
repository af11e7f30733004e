import { flawsOf, methodOf } from "../../charts/describe-snapshot.ts";
import {
  formatChannelCount,
  formatCount,
  formatDuration,
  formatFrequency,
  formatLevel,
  formatNote,
  formatRate,
} from "../../charts/readouts.ts";
import { baseUnit, inputChannels, titleOf } from "../../formats/snapshot/curves.ts";
import type { Snapshot, SnapshotChannel } from "../../formats/snapshot/schema.ts";
import { printable } from "../process/terminal.ts";

const PEAKS_SHOWN = 5;

/** Returns a short, readable summary of a snapshot. */
export function summarize(snapshot: Snapshot): string {
  const { sampleRate, frames, channels, note, kind } = snapshot;
  const signal =
    kind === "response"
      ? ["a response curve", formatChannelCount(channels.length), `in ${baseUnit(snapshot)}`]
      : [
          formatRate(sampleRate),
          formatChannelCount(inputChannels(snapshot).length),
          formatDuration(frames / sampleRate),
        ];
  const flaws = flawsOf(snapshot);
  const lines = [
    `${snapshot.name ?? snapshot.source ?? titleOf(snapshot)}: ${signal.join(", ")}`,
    ...(note ? [note] : []),
    methodOf(snapshot).join(", "),
    ...(flaws.length > 0 ? [`Beware: ${flaws.join(", ")}`] : []),
    ...loudnessLines(snapshot),
    ...channels.flatMap((channel, index) => [
      "",
      ...(kind ? [] : [heading(channel, index)]),
      ...readings(channel, baseUnit(snapshot)),
    ]),
  ];
  return lines.map(printable).join("\n").trimEnd();
}

/** Returns text such as "range 4.20 LU" for each level that is present. */
const listed = (levels: Record<string, number | undefined>, unit: string): string[] =>
  Object.entries(levels).flatMap(([name, level]) => (level === undefined ? [] : `${name} ${formatLevel(level, unit)}`));

function loudnessLines({ loudness, channels }: Snapshot): string[] {
  if (loudness === undefined) return [];
  const { integrated, range, maxMomentary, maxShortTerm } = loudness;
  const highest = listed({ "highest momentary": maxMomentary, "highest short-term": maxShortTerm }, "LUFS");
  const mono = channels.length === 1 ? ["This is one channel. Played on two loudspeakers, it is 3 LU louder."] : [];
  return [
    "",
    `Loudness: ${[...listed({ integrated }, "LUFS"), ...listed({ range }, "LU"), ...highest].join(", ")}`,
    ...mono,
  ];
}

function heading({ name, rms, samplePeak, truePeak, clippedSamples }: SnapshotChannel, index: number): string {
  const facts = [
    `RMS ${formatLevel(rms)}`,
    ...listed({ "sample peak": samplePeak }, "dBFS"),
    ...listed({ "true peak": truePeak }, "dBTP"),
    ...(clippedSamples ? [`${formatCount(clippedSamples, "sample")} at or over full scale`] : []),
  ];
  return `${name ?? `Channel ${index + 1}`}: ${facts.join(", ")}`;
}

function readings({ peaks, bands = [], distortion, soundLevel }: SnapshotChannel, unit: string): string[] {
  const row = (hz: number, db: number, remark: string) =>
    [formatFrequency(hz).padStart(12), formatLevel(db, unit).padStart(9 + unit.length), remark].join("  ").trimEnd();
  const lines = peaks.slice(0, PEAKS_SHOWN).map(({ frequency, level }) => row(frequency, level, formatNote(frequency)));
  if (soundLevel) {
    const { leq, fastMax, slowMax, l10, l50, l90, cPeak } = soundLevel;
    const more = [
      ...listed({ L10: l10, L50: l50, L90: l90 }, unit),
      ...listed({ peak: cPeak }, unit.replace(/(\(.\))?$/, "(C)")),
    ];
    lines.push(`  ${listed({ Leq: leq, "highest fast": fastMax, "highest slow": slowMax }, unit).join(", ")}`);
    if (more.length > 0) lines.push(`  ${more.join(", ")}`);
  }
  if (distortion) {
    const { thd, thdInNoise, thdn, sinad = -thdn, noiseFloor, fromHz = 20, toHz = 20000 } = distortion;
    const harmonics = thd === undefined ? "" : `THD ${thdInNoise ? "below " : ""}${formatLevel(thd, "dB")}, `;
    const floor = noiseFloor === undefined ? "" : `, noise floor ${formatLevel(noiseFloor)}`;
    lines.push(
      `  ${harmonics}THD+N ${formatLevel(thdn, "dB")}, SINAD ${formatLevel(sinad, "dB")}${floor} (${fromHz} to ${toHz} Hz)`,
    );
  }
  if (bands.length > 0) lines.push("  Bands:");
  for (const { frequency, level, narrow, partial } of bands) {
    const remark = narrow ? "too narrow for this input length or FFT size" : partial ? "cut off at half the rate" : "";
    lines.push(row(frequency, level, remark));
  }
  return lines;
}
