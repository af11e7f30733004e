import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { InputError } from "../../input-error.ts";
import { gridForMean, meanByPower } from "../../measure/arithmetic.ts";
import { round, SNAPSHOT_HEADER } from "./build.ts";
import { baseUnit, curveOf, inputChannels, isMidSide } from "./curves.ts";
import type { Snapshot, SnapshotChannel } from "./schema.ts";

/** Averages snapshots by power, channel by channel. A mono snapshot counts for every channel. */
export function averageSnapshots(snapshots: readonly Snapshot[]): Snapshot {
  const template = gridForMean(snapshots.map((snapshot) => ({ ...curveOf(snapshot, []), snapshot }))).snapshot;
  const other = snapshots.find((each) => baseUnit(each) !== baseUnit(template) || !each.kind !== !template.kind);
  if (other)
    throw new InputError(`${other.name} and ${template.name} are not in the same unit, so they cannot be averaged.`);
  if (snapshots.some((each) => isMidSide(each) !== isMidSide(template)))
    throw new InputError("Mid and side cannot be averaged with left and right. Show only the one kind.");

  const all = snapshots.map(inputChannels);
  // The result has the channels that all snapshots share, not counting the mono ones.
  const [shared = all[0]] = all.filter(({ length }) => length > 1).sort((a, b) => a.length - b.length);
  const total = (of: (snapshot: Snapshot) => number | undefined) =>
    snapshots.reduce((sum, each) => sum + (of(each) ?? 0), 0);
  const partsOf = (channel: number) => all.map((each) => each[channel % each.length]);
  const means = shared.map((_, channel) =>
    meanByPower(
      partsOf(channel).map(({ levels, coherence }, n) => ({
        ...curveOf(snapshots[n], levels),
        coherence,
        warnings: snapshots[n].warnings ?? [],
      })),
    ),
  );
  const channels = shared.map(({ name }, index): SnapshotChannel => {
    const [parts, { levels, coherence }] = [partsOf(index), means[index]];
    return {
      name,
      rms: round(powerToDb(parts.reduce((sum, { rms }) => sum + dbToPower(rms), 0) / parts.length)),
      clippedSamples: parts.reduce((sum, { clippedSamples = 0 }) => sum + clippedSamples, 0),
      peaks: [],
      levels: Array.from(levels, round),
      coherence: coherence && Array.from(coherence, round),
    };
  });
  const { kind, sampleRate, unit, analysis } = template;
  const [{ frequencies, warnings }] = means;
  const sameCorrections = snapshots.every(({ corrections }) => deepEqual(corrections, template.corrections));
  return {
    ...SNAPSHOT_HEADER,
    kind,
    name: `Average of ${snapshots.length}`,
    note: snapshots.map(({ name }) => name).join(", "),
    time: new Date().toISOString(),
    sampleRate,
    frames: total(({ frames }) => frames),
    unit,
    speaker: snapshots.every(({ speaker }) => speaker === template.speaker) ? template.speaker : undefined,
    warnings: warnings.length > 0 ? warnings : undefined,
    analysis: analysis && { ...analysis, averages: total((each) => each.analysis?.averages) },
    droppedSamples: total(({ droppedSamples }) => droppedSamples),
    unplacedSamples: total(({ unplacedSamples }) => unplacedSamples) || undefined,
    paddingSamples: total(({ paddingSamples }) => paddingSamples) || undefined,
    restoredSamples: total(({ restoredSamples }) => restoredSamples) || undefined,
    lossesUnknown: snapshots.some(({ lossesUnknown }) => lossesUnknown) || undefined,
    voiceProcessing: [...new Set(snapshots.flatMap(({ voiceProcessing = [] }) => voiceProcessing))],
    frequencies: Array.from(frequencies),
    channels,
    corrections: sameCorrections ? template.corrections : { ...template.corrections, calibration: undefined },
  };
}
