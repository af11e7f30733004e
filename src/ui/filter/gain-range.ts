/** The range of the filter's own gain axis. */

import type { Range } from "../../charts/axis.ts";
import { DEFAULT_ATTENUATION_DB } from "../../filter/design/pass.ts";
import { chainsOf } from "../../filter/filter.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { highestDrawnGainDb } from "./response-lines.ts";

const DEFAULT_LIMIT_DB = 18;

/** The range changes in large steps, so that most edits leave it as it is. */
export function gainRange(running: RunningFilter | undefined): Range {
  if (!running) return { from: -DEFAULT_LIMIT_DB, to: DEFAULT_LIMIT_DB };
  const { shape, gainDb } = running.filter;
  const top = 20 * Math.ceil((highestDrawnGainDb(running) + 5) / 20);
  if (shape.kind === "pass") return { from: top - 40 - (shape.attenuationDb ?? DEFAULT_ATTENUATION_DB), to: top };
  if (shape.kind === "impulse") return { from: top - 60, to: top };
  const gains = chainsOf(shape).flatMap(({ bands, curve, gainDb: own = 0 }) => [
    own,
    ...bands.map((band) => band.gainDb),
    ...(curve?.levels ?? []),
  ]);
  const maxGainDb = gains.reduce((found, gain) => Math.max(found, Math.abs(gain + gainDb)), 1);
  const limitDb = maxGainDb <= DEFAULT_LIMIT_DB - 1 ? DEFAULT_LIMIT_DB : 30 * Math.ceil(maxGainDb / 30);
  return { from: -limitDb, to: limitDb };
}
