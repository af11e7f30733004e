import { expect, test } from "vitest";
import { levelAt } from "../../src/dsp/curve.ts";
import { earglassJson } from "../support/command.ts";
import { temporaryFile } from "../support/folders.ts";
import { concat, silence } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

test("a sweep of 50 s at 192 kHz gives its delay and its level", () => {
  const [rate, growth] = [192000, 50 / Math.log(1000)];
  const sweep = silence(50, rate).map((_, n) => {
    const time = n / rate;
    return (
      0.25 *
      Math.min(1, time / 0.05, (50 - time) / 0.05) *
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
  expect(warnings).toEqual([expect.stringContaining("converted to 48000 Hz")]);
});
