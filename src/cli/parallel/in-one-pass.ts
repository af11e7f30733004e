/** Measures any input from start to end, on this thread. */

import { MeterBank } from "../../analysis/meters/meters.ts";
import { MeanSpectrumBuilder } from "../../analysis/spectrum/mean-spectrum.ts";
import { SpectrogramBuilder } from "../../analysis/spectrum/spectrogram.ts";
import { checkLoad } from "../../devices/audio-input.ts";
import { MID_SIDE_NAMES, toMidSide } from "../../dsp/channels.ts";
import { SampleLevels } from "../../dsp/sample-levels.ts";
import type { DecoderPool } from "../../formats/audio/decoders.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { lossWatch, openInput, warnOfLosses } from "../input/open-input.ts";
import { withProgress } from "../process/progress.ts";
import type { FileAnalysis, FileAnalysisRequest } from "./order.ts";

export async function measureInOnePass(
  order: FileAnalysisRequest,
  warn: Warn,
  shared?: DecoderPool,
): Promise<FileAnalysis> {
  const { frame, midSide } = order;
  const input = await openInput(order.path, warn, order.seconds, shared);
  const { name, sampleRate, losses } = input;
  const channelCount = input.channelNames.length;
  checkLoad(input, frame.size);
  if (midSide && channelCount !== 2)
    throw new InputError(`${name} is not stereo, so it has no mid and side. Measure it without --mid-side.`);
  const format = midSide ? { sampleRate, channelNames: MID_SIDE_NAMES } : input;
  const builder = new MeanSpectrumBuilder(format, frame);
  const meters = new MeterBank(format, order.meters ?? {});
  const spectrogram = order.spectrogram ? new SpectrogramBuilder({ ...frame, sampleRate }, channelCount) : undefined;
  const leftAndRight = new SampleLevels(input.fullScale);

  const missed = lossWatch(input);
  const edge = losses ? "gap" : "file";
  meters.interrupt(edge);
  for await (const block of withProgress(input)) {
    const { dropped, unplaced } = missed();
    if (dropped > unplaced) {
      builder.interrupt();
      meters.interrupt("gap");
    }
    const valid = builder.push(midSide ? toMidSide(block.map((samples) => leftAndRight.add(samples))) : block);
    meters.push(valid);
    spectrogram?.push(valid);
  }
  // A device's sound goes on, but what has been heard of it is all there is to read.
  if (losses) meters.interrupt("interval");
  meters.interrupt(edge);
  warnOfLosses(input);
  const mean = builder.finish();
  // A clipped sample on either side spoils both mid and side.
  const channels = mean.channels.map((each) => (midSide ? { ...each, clippedSamples: leftAndRight.clipped } : each));
  return {
    name,
    losses: input.losses,
    mean: { ...mean, channels },
    invalidSamples: builder.invalidSamples + leftAndRight.invalid,
    readings: meters.read(),
    spectrogram: spectrogram?.finish(),
  };
}
