import { expect, test } from "vitest";
import { levelAt } from "../../src/dsp/curve.ts";
import { earglassJson } from "../support/command.ts";
import { temporaryFile } from "../support/folders.ts";
import { concat, silence } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

test.each([
  [50, 192000, "converted to 48000 Hz"],
  [100, 48000, "analyzed like noise"],
])("a sweep of %i s at %i Hz gives its delay and its level", (seconds, rate, warning) => {
  const growth = seconds / Math.log(1000);
  const sweep = silence(seconds, rate).map((_, n) => {
    const time = n / rate;
    return (
      0.25 *
      Math.min(1, time / 0.05, (seconds - time) / 0.05) *
      Math.sin(2 * Math.PI * 20 * growth * Math.expm1(time / growth))
    );
  });
  const heard = concat(
    silence(0.01, rate),
    sweep.map((sample) => sample / 2),
    silence(1, rate),
  );
  const files = [sweep, heard].map((samples) => temporaryFile("x.wav", wavFile([samples], rate)));
  const { delay, frequencies, magnitude, warnings } = earglassJson(["transfer", ...files]);
  expect(delay).toBeCloseTo(0.01, 6);
  for (const hz of [30, 1000, 19000]) expect(levelAt({ frequencies, levels: magnitude }, hz)).toBeCloseTo(-6.02, 1);
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});
