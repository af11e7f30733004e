/** Which frequencies a picture shows: the audio band, widened where the sound lies outside it. */

import type { BandRange } from "../analysis/spectrum/bands.ts";
import { lowerBound } from "../dsp/curve.ts";
import { type LevelCurve, lastFrequency } from "../dsp/level-curve.ts";
import { InputError } from "../input-error.ts";
import { Axis, UNLIMITED } from "./axis.ts";

export interface AxisChoice extends BandRange {
  readonly linear?: boolean;
}

const AUDIO_BAND = { from: 20, to: 20000 };
const LOWEST_LOG_HZ = 1;
/** At a rate that reaches beyond this, ultrasound is probably what was wanted. */
const HIGH_RATE_TOP_HZ = 25000;
/** How far above the audio band's highest level a sound outside it must reach, in dB. */
const WIDENS_AT = { usual: 3, ultrasound: -60 };

function highestBetween(curves: readonly LevelCurve[], fromHz: number, toHz: number): number {
  let highest = Number.NEGATIVE_INFINITY;
  for (const { frequencies, levels, bins } of curves) {
    // An offset's lobe is no sound.
    const first = lowerBound(frequencies, Math.max(fromHz, 2 * (bins?.noiseBandwidthHz ?? 0)));
    for (let point = first; frequencies[point] <= toHz; point++) highest = Math.max(highest, levels[point]);
  }
  return highest;
}

export function frequencyAxisFor(curves: readonly LevelCurve[], { fromHz, toHz, linear }: AxisChoice = {}): Axis {
  const topHz = Math.max(...curves.map(lastFrequency));
  const usual = { from: Math.min(AUDIO_BAND.from, topHz / 100), to: Math.min(AUDIO_BAND.to, topHz) };
  const inside = highestBetween(curves, usual.from, usual.to);
  const above = highestBetween(curves, usual.to, topHz) - inside;
  const to = Math.min(
    topHz,
    toHz ??
      (above > WIDENS_AT[topHz > HIGH_RATE_TOP_HZ ? "ultrasound" : "usual"] || (fromHz ?? 0) >= usual.to
        ? topHz
        : usual.to),
  );
  const widensDown =
    highestBetween(curves, LOWEST_LOG_HZ, usual.from) - inside > WIDENS_AT.usual || to <= 2 * usual.from;
  const from = fromHz ?? (linear ? 0 : widensDown ? Math.min(LOWEST_LOG_HZ, to / 10) : usual.from);
  if (from >= to)
    throw new InputError(
      `There is nothing to draw from ${from} Hz up, since the spectrum ends at ${topHz} Hz. Lower --from.`,
    );
  return new Axis({ from: from || (linear ? 0 : Math.min(LOWEST_LOG_HZ, to / 10)), to }, UNLIMITED, !linear);
}
