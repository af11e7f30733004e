import { MeterBank } from "../../src/analysis/meters/meters.ts";
import { defaultChannelNames } from "../../src/dsp/channels.ts";

/** Runs the meters over a whole file and returns their readings. The block lengths cycle through `blocks`. */
export function readingsOf(channels, meters, { rate = 48000, names, blocks = [4096] } = {}) {
  const bank = new MeterBank({ sampleRate: rate, channelNames: names ?? defaultChannelNames(channels.length) }, meters);
  bank.interrupt("file");
  for (let start = 0, index = 0; start < channels[0].length; index++) {
    const end = start + blocks[index % blocks.length];
    bank.push(channels.map((samples) => samples.subarray(start, end)));
    start = end;
  }
  bank.interrupt("file");
  return bank.read();
}

/** Matches a number that is within an absolute tolerance of the expected value. */
export const within = (expected, tolerance) => ({
  asymmetricMatch: (actual) => Math.abs(actual - expected) <= tolerance,
  toString: () => `${expected} ± ${tolerance}`,
  toAsymmetricMatcher: () => `${expected} ± ${tolerance}`,
  $$typeof: Symbol.for("jest.asymmetricMatcher"),
});
