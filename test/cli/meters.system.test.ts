/** Beside ffmpeg's loudness meter, and an NTi XL2 sound level meter's own reports. */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { earglassJson } from "../support/command.ts";
import { within } from "../support/meters.ts";
import { hasSamples, sample, samplesIn } from "../support/samples.ts";

describe.skipIf(!hasSamples)("the public samples", () => {
  test.each(samplesIn("audio"))("%s is as loud as ffmpeg's ebur128 finds it", (name) => {
    // The standard defines its filter at 48 kHz. At 16 kHz, ffmpeg's own has 0.09 dB more gain.
    const report = spawnSync(
      "ffmpeg",
      ["-nostats", "-i", sample(name), "-af", "aresample=48000,ebur128=peak=true", "-f", "null", "-"],
      { encoding: "utf8" },
    ).stderr;
    const stated = (label) =>
      within(Number(new RegExp(` ${label}: +(\\S+)`).exec(report.split("Summary:")[1])[1]), 0.1);
    const { loudness, channels } = earglassJson(["analyze", sample(name), "--loudness"]);
    expect([loudness.integrated, loudness.range, Math.max(...channels.map(({ truePeak }) => truePeak))]).toEqual(
      ["I", "LRA", "Peak"].map(stated),
    );
  });

  const xl2 = (...options) =>
    earglassJson(["analyze", sample("acoustics/xl2-pink.wav"), "--spl-offset", "125.09", ...options]).channels[0];

  test("the sound levels match the XL2 meter's", () => {
    const { leq, fastMax, cPeak, l10, l50, l90 } = xl2("--weighting", "A").soundLevel;
    expect([leq, xl2("--weighting", "C").soundLevel.leq, fastMax, cPeak, l10, l50, l90]).toEqual(
      [90.3, 92.1, 90.6, 104.8, 90.3, 90.2, 90.1].map((db) => within(db, 0.3)),
    );
  });

  test("the third-octave levels match the XL2 meter's, from 20 Hz to 20 kHz", () => {
    const row = /^\s*LZeq\s+(.*)/m
      .exec(readFileSync(sample("acoustics/xl2-pink-bands.txt"), "latin1"))[1]
      .trim()
      .split(/\s+/);
    expect(xl2("--bands", "3").bands.map(({ level }) => level)).toEqual(
      row.slice(5).map((db) => within(Number(db), 0.3)),
    );
  });
});
