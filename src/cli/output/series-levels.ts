import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { formatCount } from "../../charts/readouts.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { SeriesLevels } from "../../formats/snapshot/level-table.ts";
import { seriesOf } from "../../formats/snapshot/listing.ts";
import { type Snapshot, SUFFIX } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import { storedSnapshot } from "../input/stored-snapshot.ts";
import { saveLevels } from "./snapshot-output.ts";

/** Returns the name that all files of a series share, or undefined if the file is not part of a series. */
export const seriesOfPath = (path: string): string | undefined =>
  path.endsWith(SUFFIX) ? seriesOf(path.slice(0, -SUFFIX.length)) : undefined;

/** Writes the level over time of the whole series that this snapshot belongs to. */
export async function saveSeriesLevels(output: string, path: string, snapshot: Snapshot): Promise<void> {
  const series = seriesOfPath(basename(path));
  if (series === undefined)
    throw new InputError(
      `${path} is a single spectrum, so it has no level over time. Give audio, or any snapshot of a recorded series.`,
    );
  const names = (await readdir(dirname(path))).filter((name) => seriesOfPath(name) === series).sort();
  const table = new SeriesLevels();
  for (const name of names) {
    const member = await storedSnapshot(join(dirname(path), name));
    if (member === undefined)
      throw new InputError(`${name} is a damaged snapshot. Restore it, or move it out of the series.`);
    table.add(member);
  }
  const subtitle = `${formatCount(names.length, "snapshot")}${table.times[0] ? `, from ${table.times[0]}` : ""}`;
  await saveLevels(output, table, { title: titleOf(snapshot), subtitle });
}
