import { MeterBank } from "../../src/analysis/meters/meters.ts";
import { defaultChannelNames } from "../../src/dsp/channels.ts";

/** What the meters read of a whole file, which they get in blocks of these lengths, in turn. */
export function readingsOf(channels, meters, { rate = 48000, names, blocks = [4096] } = {}) {
  const bank = new MeterBank({ sampleRate: rate, channelNames: names ?? defaultChannelNames(channels.length) }, meters);
  bank.interrupt("file");
  for (let start = 0, turn = 0; start < channels[0].length; turn++) {
    const end = start + blocks[turn % blocks.length];
    bank.push(channels.map((samples) => samples.subarray(start, end)));
    start = end;
  }
  bank.interrupt("file");
  return bank.read();
}

export const within = (expected, tolerance) => ({
  asymmetricMatch: (actual) => Math.abs(actual - expected) <= tolerance,
  toString: () => `${expected} ± ${tolerance}`,
  toAsymmetricMatcher: () => `${expected} ± ${tolerance}`,
  $$typeof: Symbol.for("jest.asymmetricMatcher"),
});
