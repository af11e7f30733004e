/** The filter has a gain axis of its own. */

import { Axis, type Range, UNLIMITED } from "../../charts/axis.ts";
import { Scale, type Surface } from "../../charts/scale.ts";
import { DEFAULT_ATTENUATION_DB } from "../../filter/design/pass.ts";
import { chainsOf } from "../../filter/filter.ts";
import type { RunningFilter } from "../../live/live-filter.ts";

const DEFAULT_REACH_DB = 18;

/** The range changes in large steps, so that most edits leave it as it is. */
function gainRange({ filter: { shape, gainDb }, report }: RunningFilter): Range {
  const top = 20 * Math.ceil(((report?.peakGainDb ?? 0) + 5) / 20);
  if (shape.kind === "pass") return { from: top - 40 - (shape.attenuationDb ?? DEFAULT_ATTENUATION_DB), to: top };
  if (shape.kind === "impulse") return { from: top - 60, to: top };
  const gains = chainsOf(shape).flatMap(({ bands, curve, gainDb: own = 0 }) => [
    own,
    ...bands.map((band) => band.gainDb),
    ...(curve?.levels ?? []),
  ]);
  const most = gains.reduce((found, gain) => Math.max(found, Math.abs(gain + gainDb)), 1);
  const reach = most <= DEFAULT_REACH_DB - 1 ? DEFAULT_REACH_DB : 30 * Math.ceil(most / 30);
  return { from: -reach, to: reach };
}

export function gainScale(running: RunningFilter | undefined, frequency: Axis, surface: Surface): Scale {
  const range = running ? gainRange(running) : { from: -DEFAULT_REACH_DB, to: DEFAULT_REACH_DB };
  return new Scale({ frequency, level: new Axis(range, UNLIMITED) }, surface);
}
