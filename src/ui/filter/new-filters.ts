import type { EqBand } from "../../dsp/biquad.ts";
import type { Filter, PassFilter } from "../../filter/filter.ts";

/** The filters that the window offers as starting points. */

const pass = (name: string, type: PassFilter["type"], ...edgesHz: number[]): Filter => ({
  name,
  gainDb: 0,
  shape: { kind: "pass", type, edgesHz },
});
const band = (type: EqBand["type"], frequencyHz: number, q: number): EqBand => ({ type, frequencyHz, gainDb: 0, q });
const equalizer = (name: string, bands: EqBand[]): Filter => ({ name, gainDb: 0, shape: { kind: "equalizer", bands } });
/** Returns notches of equal width in Hz, at the mains frequency and its first three harmonics. */
const hum = (hz: number) =>
  equalizer(
    `Hum filter, ${hz} Hz`,
    [1, 2, 3, 4].map((order) => band("notch", order * hz, 10 * order)),
  );

export const NEW_FILTERS: readonly Filter[] = [
  equalizer("Equalizer", [band("low-shelf", 100, 0.71), band("peak", 1000, 1), band("high-shelf", 6000, 0.71)]),
  hum(50),
  hum(60),
  pass("High-pass", "highpass", 80),
  pass("Low-pass", "lowpass", 1000),
  pass("Band-pass", "bandpass", 300, 3400),
  pass("Band-stop", "bandstop", 500, 2000),
];
