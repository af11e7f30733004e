/** Chooses the frequency range of a chart: the audio band, extended if the sound lies outside that band. */

import type { BandRange } from "../analysis/spectrum/bands.ts";
import { lowerBound } from "../dsp/curve.ts";
import { type LevelCurve, lastFrequency } from "../dsp/level-curve.ts";
import { InputError } from "../input-error.ts";
import { Axis, UNLIMITED } from "./axis.ts";

export interface AxisOptions extends BandRange {
  readonly linear?: boolean;
}

const AUDIO_BAND = { from: 20, to: 20000 };
const MIN_LOG_HZ = 1;
/** If the spectrum extends above this frequency, the user probably chose the high sample rate to see ultrasound. */
const HIGH_RATE_TOP_HZ = 25000;
/** The range is extended if a level outside the audio band exceeds the highest level inside it by this many dB. */
const EXTEND_THRESHOLD_DB = { normal: 3, ultrasound: -60 };

function maxLevelBetween(curves: readonly LevelCurve[], fromHz: number, toHz: number): number {
  let max = Number.NEGATIVE_INFINITY;
  for (const { frequencies, levels, bins } of curves) {
    // The lowest bins are skipped, because they hold the main lobe of any DC offset.
    const first = lowerBound(frequencies, Math.max(fromHz, 2 * (bins?.noiseBandwidthHz ?? 0)));
    for (let point = first; frequencies[point] <= toHz; point++) max = Math.max(max, levels[point]);
  }
  return max;
}

export function frequencyAxisFor(curves: readonly LevelCurve[], { fromHz, toHz, linear }: AxisOptions = {}): Axis {
  const topHz = Math.max(...curves.map(lastFrequency));
  const audioBand = { from: Math.min(AUDIO_BAND.from, topHz / 100), to: Math.min(AUDIO_BAND.to, topHz) };
  const inBandDb = maxLevelBetween(curves, audioBand.from, audioBand.to);
  const excessDb = maxLevelBetween(curves, audioBand.to, topHz) - inBandDb;
  const to = Math.min(
    topHz,
    toHz ??
      (excessDb > EXTEND_THRESHOLD_DB[topHz > HIGH_RATE_TOP_HZ ? "ultrasound" : "normal"] ||
      (fromHz ?? 0) >= audioBand.to
        ? topHz
        : audioBand.to),
  );
  const extendsDown =
    maxLevelBetween(curves, MIN_LOG_HZ, audioBand.from) - inBandDb > EXTEND_THRESHOLD_DB.normal ||
    to <= 2 * audioBand.from;
  const from = fromHz ?? (linear ? 0 : extendsDown ? Math.min(MIN_LOG_HZ, to / 10) : audioBand.from);
  if (from >= to)
    throw new InputError(
      `There is nothing to draw from ${from} Hz up, since the spectrum ends at ${topHz} Hz. Lower --from.`,
    );
  return new Axis({ from: from || (linear ? 0 : Math.min(MIN_LOG_HZ, to / 10)), to }, UNLIMITED, !linear);
}
