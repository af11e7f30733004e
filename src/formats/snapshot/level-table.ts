/** Builds tables of levels over time, from the meters' histories or from a series of snapshots. */

import type { Readings } from "../../analysis/meters/meters.ts";
import { baseUnit, inputChannels } from "./curves.ts";
import type { Snapshot } from "./schema.ts";
import { csvOf } from "./tables.ts";

export interface LevelColumn {
  readonly name: string;
  readonly unit: string;
  /** One level for each row. NaN means that there is no reading. */
  readonly levels: number[];
  /** True if charts leave this column out to stay readable. */
  readonly minor?: boolean;
}

export interface LevelTable {
  readonly seconds: readonly number[];
  /** The date and time of each row in ISO 8601. Only a series has them. */
  readonly times?: readonly (string | undefined)[];
  readonly columns: readonly LevelColumn[];
}

const named = (channel: string | undefined, what: string, count: number) => (count > 1 ? `${channel} ${what}` : what);

/** Returns one row for each tenth of a second. A row's time is the end of that interval. */
export function levelTableOf(
  { soundLevel = [], loudness }: Readings,
  names: readonly string[],
  unit: string,
): LevelTable {
  const seconds = soundLevel[0]?.value?.history.map((point) => point.seconds) ?? [];
  const levels = soundLevel.flatMap(({ value }, channel) =>
    (["Fast", "Slow", "Leq"] as const).map((name) => ({
      name: named(names[channel], name, names.length),
      unit,
      levels: value?.history.map((point) => point[name.toLowerCase() as Lowercase<typeof name>]) ?? [],
      minor: name === "Leq" || (name === "Slow" && (names.length > 2 || loudness !== undefined)),
    })),
  );
  const points = new Map(loudness?.value?.history.map((point) => [point.seconds, point]));
  const loudnesses = (
    [
      ["Momentary", "momentary"],
      ["Short-term", "shortTerm"],
    ] as const
  ).map(([name, key]) => ({
    name,
    unit: "LUFS",
    levels: seconds.map((at) => points.get(at)?.[key] ?? Number.NaN),
  }));
  return { seconds, columns: [...(loudness ? loudnesses : []), ...levels] };
}

/** Collects one row for each snapshot of a series, timed at the snapshot's start. It does not keep the snapshots. */
export class SeriesLevels implements LevelTable {
  readonly seconds: number[] = [];
  readonly times: (string | undefined)[] = [];
  readonly columns: LevelColumn[] = [];

  add(snapshot: Snapshot): void {
    const row = this.seconds.push(snapshot.series?.startSeconds ?? 0) - 1;
    this.times.push(snapshot.time);
    for (const column of this.columns) column.levels.push(Number.NaN);
    const put = (name: string, unit: string, level: number | undefined, minor = false) => {
      if (level === undefined) return;
      if (!this.columns.some((each) => each.name === name))
        this.columns.push({ name, unit, minor, levels: Array(row + 1).fill(Number.NaN) });
      for (const column of this.columns) if (column.name === name) column.levels[row] = level;
    };
    put("Integrated", "LUFS", snapshot.loudness?.integrated);
    const channels = inputChannels(snapshot);
    for (const { name, rms, soundLevel } of channels) {
      const title = (what: string) => named(name, what, channels.length);
      const { leq, fastMax, l10, l50, l90, cPeak } = soundLevel ?? {};
      put(title("Leq"), baseUnit(snapshot), leq);
      put(title("Fast maximum"), baseUnit(snapshot), fastMax, channels.length > 2);
      for (const [what, level] of Object.entries({ L10: l10, L50: l50, L90: l90 }))
        put(title(what), baseUnit(snapshot), level, true);
      put(title("C peak"), baseUnit(snapshot).replace(/(\(.\))?$/, "(C)"), cPeak, true);
      put(title("RMS"), "dBFS", rms, soundLevel !== undefined);
    }
  }
}

export function levelCsv({ seconds, times, columns }: LevelTable): string {
  const cell = (value: number, decimals: number) => (Number.isNaN(value) ? "" : Number(value.toFixed(decimals)));
  const titles = [...(times ? ["Date and time"] : []), ...columns.map(({ name, unit }) => `${name} (${unit})`)];
  const date = (row: number) => (times ? [/^[\d:.TZ+-]+$/.test(times[row] ?? "") ? (times[row] ?? "") : ""] : []);
  return csvOf(
    "Time (s)",
    titles,
    seconds.map((at, row) => [cell(at, 3), ...date(row), ...columns.map(({ levels }) => cell(levels[row], 2))]),
  );
}
