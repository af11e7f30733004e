import { MeanSpectrumBuilder } from "../../src/analysis/spectrum/mean-spectrum.ts";
import { binFrequencies, resolveOptions } from "../../src/analysis/spectrum/options.ts";

export const mono = (sampleRate = 48000) => ({ sampleRate, channelNames: ["Input"] });

export const settingsOf = ({ corrections, ...options } = {}) => ({
  ...resolveOptions({ sampleRate: 48000, ...options }),
  corrections,
});

/** Returns the mean spectrum of one channel as a curve. */
export function spectrumOf(samples, options) {
  const settings = settingsOf(options);
  const builder = new MeanSpectrumBuilder(mono(settings.sampleRate), settings);
  builder.push([samples]);
  const { channels, noiseBandwidthHz } = builder.finish();
  return {
    ...channels[0],
    frequencies: binFrequencies(settings),
    bins: { noiseBandwidthHz, density: settings.scale === "density" },
  };
}
