/** Measures the tone of a sound calibrator. It runs its own FFT, so no setting of the display affects the result. */

import type { Block } from "../dsp/block.ts";
import type { AudioFormat } from "../dsp/channels.ts";
import { SampleLevels } from "../dsp/sample-levels.ts";
import type { Reading } from "./meters/meter.ts";
import type { Peak } from "./spectrum/peaks.ts";
import { Periodogram } from "./spectrum/periodogram.ts";

/** The tone's frequency, its unweighted level in dBFS, and the name of the channel that has it. */
export type CalibratorTone = Peak & { readonly channelName: string };

/** The tone must be within this of the RMS level of all that the microphone picks up. */
const MAX_OTHER_SOUND_DB = 0.3;
/** The level may differ by this much between two successive frames. */
const MAX_DRIFT_DB = 0.1;
const MAX_FRAME_SECONDS = 0.25;
const MAX_FRAME_SIZE = 32768;

const NO_TONE = { reason: "There is no steady tone. Fit the calibrator, switch it on, and try again." };

/** Measures the last two frames of `block`, in the channel `chosen`. If there is no such channel, it uses the loudest. */
export function measureCalibratorTone(block: Block, format: AudioFormat, chosen = -1): Reading<CalibratorTone> {
  const { sampleRate, channelNames, fullScale } = format;
  const size = Math.min(MAX_FRAME_SIZE, 2 ** Math.floor(Math.log2(MAX_FRAME_SECONDS * sampleRate)));
  if (block[0].length < 2 * size) return NO_TONE;

  const recent = block.map((samples) => samples.subarray(-2 * size));
  const levels = recent.map((samples) => {
    const totals = new SampleLevels(fullScale);
    totals.add(samples);
    return totals.summary;
  });
  const rmsLevels = levels.map(({ rms }) => rms);
  const channel = chosen in recent ? chosen : rmsLevels.indexOf(Math.max(...rmsLevels));
  if (levels[channel].clippedSamples > 0) return { reason: "The input clips. Lower its gain, and try again." };

  const periodogram = new Periodogram({ sampleRate, size, window: "hann", overlap: 0, scale: "tone", engine: "simd" });
  const [earlier, tone] = [0, size].map((start) =>
    periodogram.peaks(periodogram.power(recent[channel].subarray(start, start + size))).at(0),
  );
  const isSteady = earlier && tone && Math.abs(tone.level - earlier.level) < MAX_DRIFT_DB;
  return isSteady && Math.abs(tone.level - rmsLevels[channel]) < MAX_OTHER_SOUND_DB
    ? { value: { ...tone, channelName: channelNames[channel] } }
    : NO_TONE;
}
