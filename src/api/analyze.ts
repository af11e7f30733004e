import { MeterBank, type Readings, reasonsOf } from "../analysis/meters/meters.ts";
import { MeanSpectrumBuilder } from "../analysis/spectrum/mean-spectrum.ts";
import { hopLength } from "../analysis/spectrum/options.ts";
import type { PowerMismatch } from "../analysis/spectrum/power-mismatch.ts";
import { type Spectrogram, SpectrogramBuilder } from "../analysis/spectrum/spectrogram.ts";
import type { SpectrumReading } from "../analysis/spectrum/spectrum-reading.ts";
import { describePowerMismatch } from "../charts/describe-snapshot.ts";
import { formatCount } from "../charts/readouts.ts";
import { MID_SIDE_NAMES, toMidSide } from "../dsp/channels.ts";
import { SampleLevels } from "../dsp/sample-levels.ts";
import { toSnapshot, withBands } from "../formats/snapshot/build.ts";
import type { Snapshot } from "../formats/snapshot/schema.ts";
import { InputError, type Warn } from "../input-error.ts";
import { type AnalysisOptions, frequencyRange, planAnalysis } from "./analysis-options.ts";
import { type AudioInput, checkMemory, checkMeterMemory, lossCounter, warnOfLosses } from "./audio-input.ts";

export interface AnalyzeOptions extends AnalysisOptions {
  /** Analyzes mid and side instead of left and right. */
  readonly midSide?: boolean;
  readonly spectrogram?: boolean;
}

export interface Analysis {
  readonly snapshot: Snapshot;
  /** The meters' full results, which include the history that a snapshot does not store. */
  readonly readings: Readings;
  /** The power mismatch of the loudest channel that has one. */
  readonly powerMismatch?: PowerMismatch;
  readonly spectrogram?: Spectrogram;
}

/** Measures the mean spectrum and the chosen readings of a whole stream, in one pass. */
export async function analyze(input: AudioInput, options: AnalyzeOptions, warn: Warn): Promise<Analysis> {
  const { name, sampleRate, channelNames, losses } = input;
  const { frame, meters } = planAnalysis(options);
  const { midSide } = options;
  checkMemory(input, frame.size);
  checkMeterMemory(name, input, meters);
  if (midSide && channelNames.length !== 2)
    throw new InputError(`${name} is not stereo, so it has no mid and side. Measure it without --mid-side.`);
  const format = midSide ? { sampleRate, channelNames: MID_SIDE_NAMES } : input;
  const builder = new MeanSpectrumBuilder(format, frame);
  const bank = new MeterBank(format, meters);
  const picture = options.spectrogram
    ? new SpectrogramBuilder({ ...frame, sampleRate }, channelNames.length)
    : undefined;
  const stereoLevels = new SampleLevels(input.fullScale);
  const newLosses = lossCounter(input);
  // A file has silence beyond its ends, but a device's sound goes on.
  const boundary = losses ? "gap" : "file";
  bank.interrupt(boundary);
  for await (const block of input.blocks) {
    if (newLosses().gap > 0) {
      builder.interrupt();
      bank.interrupt("gap");
    }
    const valid = builder.push(midSide ? toMidSide(block.map((samples) => stereoLevels.add(samples))) : block);
    bank.push(valid);
    picture?.push(valid);
  }
  // A gap alone would discard the samples that the meters have not finished with.
  if (losses) bank.interrupt("interval");
  bank.interrupt(boundary);
  warnOfLosses(input, warn);

  const mean = builder.finish();
  // A clipped sample in the left or the right channel spoils both mid and side.
  const channels = mean.channels.map((each) => (midSide ? { ...each, clippedSamples: stereoLevels.clipped } : each));
  const invalidSamples = builder.invalidSamples + stereoLevels.invalid;
  const results = {
    mean: { ...mean, channels },
    invalidSamples,
    readings: bank.read(),
    spectrogram: picture?.finish(),
  };
  return finishAnalysis(input, results, options, warn);
}

/** Builds the snapshot and gives the warnings. The command line also calls this for a file that its threads shared. */
export function finishAnalysis(
  { name, losses }: Pick<AudioInput, "name" | "losses">,
  results: Pick<Analysis, "readings" | "spectrogram"> & { mean: SpectrumReading; invalidSamples: number },
  options: AnalysisOptions,
  warn: Warn,
): Analysis {
  const { mean, invalidSamples, readings, spectrogram } = results;
  const { frames, settings, channels } = mean;
  if (invalidSamples > 0)
    warn(`${name} has ${formatCount(invalidSamples, "sample")} that cannot be audio, such as NaN, read as 0.`);
  const leftOver = Math.max(0, frames - settings.size) % hopLength(settings);
  if (leftOver > frames / 4)
    warn(
      `The last ${leftOver} samples of ${name} do not fill a frame, so they are not in the spectrum. Use more overlap.`,
    );
  const channelNames = channels.map((channel) => channel.name);
  for (const reason of reasonsOf(readings, channelNames)) warn(`${name}: ${reason}`);

  const { powerMismatch } = channels.toSorted((a, b) => b.rms - a.rms).find((channel) => channel.powerMismatch) ?? {};
  // Bands do not depend on the frames, but they also miss sound below their range.
  const bandsCoverIt = options.bands && (powerMismatch?.cause !== "slow" || (options.from ?? 20) < 20);
  if (powerMismatch && !bandsCoverIt) warn(`${name}: ${describePowerMismatch(powerMismatch, settings.size, frames)}`);

  const fields = { source: name, droppedSamples: losses?.dropped, unplacedSamples: losses?.unplaced };
  const snapshot = withBands(toSnapshot(mean, readings, fields), options.bands, frequencyRange(options));
  return { snapshot, readings, powerMismatch, spectrogram };
}
