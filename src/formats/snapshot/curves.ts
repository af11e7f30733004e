/** Reads the curves, channels, unit and title of a snapshot. */

import { MID_SIDE_NAMES } from "../../dsp/channels.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import type { Snapshot, SnapshotChannel, Summary } from "./schema.ts";

/** The noise bandwidth in bins. A spectrum that does not record its analysis is assumed to have used a Hann window. */
const HANN_BANDWIDTH = 1.5;

export function curveOf({ kind, frequencies, analysis }: Snapshot, levels: readonly number[]): LevelCurve {
  const noiseBandwidthHz = analysis?.noiseBandwidth ?? HANN_BANDWIDTH * frequencies[1];
  return { frequencies, levels, bins: kind ? undefined : { noiseBandwidthHz, density: analysis?.scale === "density" } };
}

/** Returns a channel's curve, including its bands if they were measured from the samples. */
export function channelCurve(snapshot: Snapshot, { levels, bands }: SnapshotChannel): LevelCurve {
  const perOctave = snapshot.bandsPerOctave;
  return { ...curveOf(snapshot, levels), measuredBands: perOctave && bands ? { perOctave, bands } : undefined };
}

export function inputChannels({ channels }: Snapshot): readonly SnapshotChannel[] {
  return channels.filter(({ derived }, index) => !derived || index === 0);
}

/** Returns the mid and side channels, whether recorded or derived from left and right. The list may be empty. */
export const midSideChannels = ({ channels }: Snapshot): readonly SnapshotChannel[] =>
  channels.filter(({ name }) => MID_SIDE_NAMES.some((each) => each === name));

/** Returns the channels that were measured after the window's filter. The list is empty if no filter was running. */
export const filteredChannels = (snapshot: Snapshot): readonly SnapshotChannel[] =>
  snapshot.channels.filter(
    (channel, index) => channel.derived && index > 0 && !midSideChannels(snapshot).includes(channel),
  );

/** Returns whether the snapshot has mid and side channels instead of left and right. */
export const isMidSide = (snapshot: Snapshot): boolean => midSideChannels(snapshot).includes(snapshot.channels[0]);

export const unitOfSnapshot = ({ unit = "dBFS" }: Summary): string => unit;
/** Returns the unit without "/Hz", because a spectrum can be converted between the tone and density scales. */
export const baseUnit = (summary: Summary): string =>
  summary.kind ? unitOfSnapshot(summary) : unitOfSnapshot(summary).replace("/Hz", "");

/** Returns the snapshot's name, or its source if the name is absent or blank. An absolute path is shortened to the file name. */
export const titleOf = ({ name, source }: Summary): string =>
  (name?.trim() ? name : undefined) ?? source?.replace(/^(\/|[A-Z]:\\)(.*[\\/])?/, "") ?? "Snapshot";
