/**
 * Frequency weighting, microphone calibration and the SPL offset, which turn a digital level into a weighted or an
 * acoustic one.
 */

import { type Curve, levelAt } from "../dsp/curve.ts";

export const WEIGHTINGS = ["Z", "A", "C"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export interface Calibration extends Curve {
  readonly name: string;
  /**
   * The microphone's sensitivity as the file states it. Manufacturers disagree on its meaning, so it is only displayed.
   */
  readonly sensitivity?: string;
}

export interface Corrections {
  readonly weighting?: Weighting;
  /** The microphone's own response, which is subtracted. */
  readonly calibration?: Calibration;
  /** The offset from dBFS to dB SPL. */
  readonly splOffsetDb?: number;
}

/** The poles of IEC 61672-1, annex E. Each high-pass pole has a zero at 0 Hz. */
export const HIGH_PASS_POLES_HZ = {
  Z: [],
  A: [20.598997, 20.598997, 107.65265, 737.86223],
  C: [20.598997, 20.598997],
} as const;
const LOW_PASS_POLE_HZ = 12194.217;

export function weightingDb(weighting: Weighting, hz: number): number {
  if (weighting === "Z") return 0;
  const power = (at: number) => {
    let product = (1 + (at / LOW_PASS_POLE_HZ) ** 2) ** -2;
    for (const pole of HIGH_PASS_POLES_HZ[weighting]) product /= 1 + (pole / at) ** 2;
    return product;
  };
  return 10 * Math.log10(power(hz) / power(1000));
}

/**
 * Returns the total correction to add to a level. Below 1 Hz the weighting stays at its 1 Hz value, so that it is
 * finite and can be undone.
 */
export function correctionDb({ weighting = "Z", calibration, splOffsetDb = 0 }: Corrections, hz: number): number {
  return weightingDb(weighting, Math.max(1, hz)) - (calibration ? levelAt(calibration, hz) : 0) + splOffsetDb;
}

export function hasCorrections({ weighting = "Z", calibration, splOffsetDb }: Corrections = {}): boolean {
  return weighting !== "Z" || calibration !== undefined || splOffsetDb !== undefined;
}

/** Returns a unit such as "dBFS", "dBFS(A)/Hz" or "dB SPL(C)". */
export function unitOf(scale: string, { weighting = "Z", splOffsetDb }: Corrections = {}): string {
  return `${splOffsetDb === undefined ? "dBFS" : "dB SPL"}${weighting === "Z" ? "" : `(${weighting})`}${scale === "density" ? "/Hz" : ""}`;
}
