import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { dbToPower } from "../../dsp/decibels.ts";
import { powersBetween } from "../../dsp/level-curve.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { MeterBank, type MeterOptions } from "../meters/meters.ts";
import { Analyzer } from "../spectrum/analyzer.ts";
import { MeanSpectrumBuilder } from "../spectrum/mean-spectrum.ts";
import { binFrequencies, type FrameSettings, hopLength } from "../spectrum/options.ts";
import type { Recorder, SeriesEntry } from "./recorder.ts";

export interface Trigger {
  readonly fromHz: number;
  readonly toHz: number;
  readonly levelDb: number;
  readonly holdOffSeconds: number;
}

/**
 * Makes an entry whenever a band exceeds a level. The first frame to exceed it has the sound only at its edge, so the
 * entry is the loudest frame that starts within one frame length of it. The band must fall below the level before it
 * can trigger again.
 */
export function triggerRecorder(
  format: AudioFormat,
  trigger: Trigger,
  frameSettings: FrameSettings,
  meterOptions: MeterOptions,
): Recorder {
  const settings = { ...frameSettings, sampleRate: format.sampleRate };
  const { size, sampleRate } = settings;
  const channelCount = format.channelNames.length;
  const frequencies = binFrequencies(settings);
  const single = new MeanSpectrumBuilder(format, frameSettings);
  const entries: SeriesEntry[] = [];
  const frame: Float32Array[] = [];
  let event: { until: number; power: number; start: number; samples: Block } | undefined;
  let [received, start, dropped, power, quietUntil, wasAbove] = [0, 0, 0, 0, 0, false];

  const closeEvent = () => {
    if (event === undefined) return;
    single.restart();
    single.push(event.samples);
    const meters = new MeterBank(format, meterOptions);
    meters.interrupt("interval");
    meters.push(event.samples);
    meters.interrupt("interval");
    entries.push({
      spectrum: single.finish(),
      readings: meters.read(),
      startSeconds: event.start / sampleRate,
      droppedSamples: dropped,
    });
    [event, dropped] = [undefined, 0];
  };
  const checkFrame = () => {
    const above = power > dbToPower(trigger.levelDb);
    if (above && !wasAbove && event === undefined && start >= quietUntil) {
      event = { until: start + size, power: 0, start, samples: [] };
      quietUntil = start + trigger.holdOffSeconds * sampleRate;
    }
    if (event && power > event.power)
      Object.assign(event, { power, start, samples: frame.map((samples) => samples.slice()) });
    if (event && start >= event.until) closeEvent();
    [wasAbove, power, start] = [above, 0, start + hopLength(settings)];
  };
  const analyzer: Analyzer = new Analyzer(settings, channelCount, (channel, raw, samples) => {
    const { periodogram } = analyzer;
    const curve = { frequencies, levels: periodogram.levels(raw), bins: periodogram.bins };
    const edges = edgesOf(trigger, periodogram.bins.noiseBandwidthHz, sampleRate);
    if (edges[0] < edges[1]) power = Math.max(power, powersBetween(curve, edges)[0]);
    frame[channel] = samples;
    if (channel === channelCount - 1) checkFrame();
  });

  return {
    push(block) {
      received += block[0].length;
      analyzer.push(sanitizeBlock(block));
      return entries.splice(0);
    },
    interrupt(_, droppedSamples = 0) {
      dropped += droppedSamples;
      received += droppedSamples;
      start = received;
      analyzer.interrupt();
      return [];
    },
    flush: () => [],
    finish() {
      analyzer.finish(true);
      closeEvent();
      return entries.splice(0);
    },
  };
}

/** The minimum width of the band, in noise bandwidths. A narrower band would miss part of a tone at its centre. */
const MIN_BAND_WIDTH = 3;

function edgesOf({ fromHz, toHz }: Trigger, noiseBandwidthHz: number, sampleRate: number): number[] {
  const widening = Math.max(0, MIN_BAND_WIDTH * noiseBandwidthHz - (toHz - fromHz)) / 2;
  return [Math.max(0, fromHz - widening), Math.min(toHz + widening, sampleRate / 2)];
}
