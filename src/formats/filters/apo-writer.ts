/** Writes a correction as Equalizer APO text. */

import type { Equalizer, FilterChain } from "../../filter/filter.ts";
import { InputError } from "../../input-error.ts";
import { writeGraphicEq } from "./eq-text.ts";

const CODES: Readonly<Record<string, string>> = { peak: "PK", "low-shelf": "LSC", "high-shelf": "HSC" };
const MAX_CHANNELS = 8;

/** The equalizer may have peaks, shelves, curves, gains and delays. `preampDb` applies to all channels. */
export function writeCorrectionText({ perChannel, ...shared }: Equalizer, preampDb: number): string {
  if (!perChannel || perChannel.length === 1) return chainText(perChannel?.[0] ?? shared, preampDb);
  if (perChannel.length > MAX_CHANNELS)
    throw new InputError(
      `EQ text holds at most ${MAX_CHANNELS} channels. Correct one channel at a time, or save the correction as taps.`,
    );
  const nameOf = (channel: number) => ["L", "R"][channel] ?? channel + 1;
  return perChannel.map((chain, channel) => `Channel: ${nameOf(channel)}\n${chainText(chain, preampDb)}`).join("");
}

function chainText({ bands, curve, gainDb = 0, delayMs = 0 }: FilterChain, preampDb: number): string {
  const filters = bands.map(
    ({ type, frequencyHz, gainDb: gain, q }, index) =>
      `Filter ${index + 1}: ON ${CODES[type]} Fc ${frequencyHz} Hz Gain ${gain.toFixed(2)} dB Q ${q.toFixed(3)}\n`,
  );
  return [
    curve ? writeGraphicEq(curve, preampDb + gainDb) : `Preamp: ${(preampDb + gainDb).toFixed(2)} dB\n`,
    ...filters,
    ...(delayMs >= 0.001 ? [`Delay: ${delayMs.toFixed(3)} ms\n`] : []),
  ].join("");
}
