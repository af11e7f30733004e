import { RowStore, toRowLevels } from "../../analysis/spectrum/spectrogram.ts";
import { levelAt } from "../../dsp/curve.ts";
import { inputChannels, titleOf, unitOfSnapshot } from "../../formats/snapshot/curves.ts";
import type { Entry } from "../../formats/snapshot/listing.ts";
import { snapshots as host } from "../state/host-client.ts";
import type { FullSpectrogram } from "../state/spectrograms.ts";

/**
 * Builds the spectrogram of a series, and yields its progress on the way. Each snapshot becomes one row, with the
 * highest level of any channel. The snapshots are read one at a time, and none is kept in memory.
 */
export async function* seriesFullSpectrogram(
  { id, summary }: Entry,
  onPick: (member: string) => void,
): AsyncGenerator<FullSpectrogram> {
  const series = { title: summary ? titleOf(summary) : id, seriesId: id };
  yield { ...series, progress: 0 };
  const members = await host.members(id);
  const first = await host.read(members[0]);
  const { frequencies } = first;
  const pile = new RowStore(frequencies.length);
  const starts: number[] = [];
  for (const [index, member] of members.entries()) {
    const snapshot = await host.read(member);
    const channels = inputChannels(snapshot);
    const sameBins = snapshot.frequencies.length === frequencies.length && snapshot.sampleRate === first.sampleRate;
    const loudest = frequencies.map((hz, bin) =>
      Math.max(...channels.map(({ levels }) => (sameBins ? levels[bin] : levelAt({ ...snapshot, levels }, hz)))),
    );
    const fromSeconds = snapshot.series?.startSeconds ?? index;
    const toSeconds = fromSeconds + (snapshot.frames / snapshot.sampleRate || 1);
    starts.push(fromSeconds);
    pile.add({ fromSeconds, toSeconds, levels: toRowLevels(loudest) });
    if (index % 20 === 0) yield { ...series, progress: index / members.length };
  }
  const spectrogram = { frequencies, unit: unitOfSnapshot(first), rows: pile.rows };
  const memberAt = (seconds: number) => members.findLast((_, index) => starts[index] <= seconds) ?? members[0];
  yield { ...series, progress: 1, spectrogram, onPick: (seconds) => onPick(memberAt(seconds)) };
}
