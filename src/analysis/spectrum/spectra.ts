import { concat, concatMap, defer, type OperatorFunction } from "rxjs";
import type { Block } from "../../dsp/block.ts";
import type { OctaveBand } from "../../dsp/level-curve.ts";
import { SampleLevels, sanitizeBlock } from "../../dsp/sample-levels.ts";
import { InputError } from "../../input-error.ts";
import { checkRange, RANGES } from "../../option-ranges.ts";
import { Analyzer } from "./analyzer.ts";
import { octaveBands } from "./bands.ts";
import { binFrequencies, hopLength, resolveOptions, type SpectrumOptions, type SpectrumSettings } from "./options.ts";
import type { Peak } from "./peaks.ts";

/** One frame's spectrum. It is never changed after it is emitted. */
export interface Spectrum {
  readonly sampleRate: number;
  /** The time in seconds from the start of the stream to the start of this frame. */
  readonly time: number;
  /** The frequency of each bin in Hz. All spectra of a stream share this array. */
  readonly frequencies: Float64Array;
  readonly channels: readonly {
    /** The level of each bin in dBFS or dBFS/Hz. */
    readonly levels: Float32Array;
    /** The RMS level of the frame's samples in dBFS. */
    readonly rms: number;
    /** The strongest tones, strongest first. */
    readonly peaks: readonly Peak[];
    /** With the option `bands`, the level of each fractional-octave band in dBFS, summed from this frame's bins. */
    readonly bands?: readonly OctaveBand[];
  }[];
}

const BAND_RANGE = { fromHz: 20, toHz: 20000 };

interface SpectraOptions extends SpectrumOptions {
  /** The number of bands per octave, such as 3 for third octaves. By default there are no bands. */
  readonly bands?: number;
}

/**
 * An RxJS operator that takes blocks of any length, with one array for each channel, and emits one spectrum for each
 * hop. If the stream ends before it fills a frame, it emits one zero-padded spectrum. Bad options throw at once.
 */
export function spectra(options: SpectraOptions): OperatorFunction<readonly Float32Array[], Spectrum> {
  const settings = resolveOptions(options);
  refuseIgnoredOptions(options, settings);
  const perOctave = options.bands || undefined;
  checkRange("number of bands per octave", perOctave, RANGES.bandsPerOctave);
  const { sampleRate } = settings;
  const frequencies = binFrequencies(settings);

  return (blocks$) =>
    defer(() => {
      const ready: Spectrum[] = [];
      const channels: Spectrum["channels"][number][] = [];
      let channelCount: number | undefined;
      let analyzer: Analyzer | undefined;

      const start = (count: number): Analyzer => {
        const started: Analyzer = new Analyzer(settings, count, (_, power, samples) => {
          const { periodogram, frameCount } = started;
          const frame = new SampleLevels();
          frame.add(samples);
          const peaks = periodogram.peaks(power);
          const levels = periodogram.levels(power).slice();
          const bands =
            perOctave && octaveBands({ frequencies, levels, bins: periodogram.bins }, perOctave, BAND_RANGE);
          channels.push({ levels, rms: frame.summary.rms, peaks, ...(bands && { bands }) });
          if (channels.length < count) return;
          const time = ((frameCount - 1) * hopLength(settings)) / sampleRate;
          ready.push({ sampleRate, time, frequencies, channels: channels.splice(0) });
        });
        return started;
      };
      const analyzeBlock = (block: Block): Spectrum[] => {
        channelCount ??= block.length;
        checkBlock(block, channelCount);
        analyzer ??= start(channelCount);
        analyzer.push(sanitizeBlock(block));
        return ready.splice(0);
      };
      const finish = (): Spectrum[] => {
        analyzer?.finish();
        return ready;
      };
      return concat(blocks$.pipe(concatMap(analyzeBlock)), defer(finish));
    });
}

/**
 * Throws for an unsupported option that asks for other levels than `spectra` gives. Other unknown keys are harmless,
 * because a program may pass a larger object of its own.
 */
function refuseIgnoredOptions(options: object, settings: SpectrumSettings): void {
  const correctYourself = "Correct the levels yourself, or use earglass analyze.";
  const ignored: [key: string, harmless: unknown, remedy: string][] = [
    ["weighting", "Z", correctYourself],
    ["calibration", undefined, correctYourself],
    ["splOffset", 0, correctYourself],
    ["fftSize", settings.size, 'Use "size".'],
    ["hopSize", hopLength(settings), 'Use "overlap".'],
  ];
  for (const [key, harmless, remedy] of ignored) {
    const value: unknown = Reflect.get(options, key);
    if (value && value !== harmless) throw new InputError(`spectra has no option "${key}". ${remedy}`);
  }
}

function checkBlock(block: Block, channelCount: number): void {
  const isArrays: boolean = Array.isArray(block) && block.every(ArrayBuffer.isView);
  if (!isArrays || block.length === 0) {
    throw new InputError("A block must be an array with one Float32Array for each channel. For mono, use [samples].");
  }
  if (block.length !== channelCount) {
    throw new InputError(`A block has ${block.length} channels, but the stream began with ${channelCount}.`);
  }
  if (block.some((samples) => samples.length !== block[0].length)) {
    throw new InputError("The channels of a block differ in length. Give each the same number of samples.");
  }
}
