import type { Block } from "../dsp/block.ts";
import { InputError } from "../input-error.ts";
import { checkRange, RANGES } from "../option-ranges.ts";
import * as signals from "../signals/generator.ts";
import { pinkNoiseLoop } from "../signals/loops.ts";

export interface GenerateOptions {
  /** The sample rate in Hz. */
  readonly rate: number;
  /** The length in seconds. */
  readonly duration: number;
  /** The RMS level in dBFS, or the height of an impulse. */
  readonly level: number;
  /** The tone, the first of two tones or the start of a sweep, in Hz. */
  readonly frequency?: number;
  /** The second tone or the end of a sweep, in Hz. */
  readonly second?: number;
  /** The number of channels. All get the same samples. */
  readonly channels: number;
}

const BLOCK_FRAMES = 1 << 16;

/** Yields a test signal that fades in and out. Each block is overwritten by the next. */
export function* generate(signal: signals.SignalType, options: GenerateOptions): Iterable<Block> {
  const { rate, duration, level, channels } = options;
  checkRange("level", level, RANGES.fileLevel);
  const parameters = new Float64Array(signals.PARAMETER_COUNT);
  signals.setParameters(
    parameters,
    { signal, levelDb: level, seconds: duration, ...frequenciesOf(signal, options) },
    true,
  );
  const pinkNoise = signal === "pink" ? pinkNoiseLoop(rate, 0) : new Float32Array();
  const generator = new signals.SignalGenerator(rate, parameters, pinkNoise);
  const frames = Math.round(duration * rate);
  const fadeStart = Math.max(Math.ceil(frames / 2), frames - Math.ceil(signals.FADE_SECONDS * rate));
  const buffer = new Float32Array(BLOCK_FRAMES);
  for (let start = 0; start < frames; ) {
    if (start === fadeStart) parameters[signals.PARAMETER.on] = 0;
    const samples = buffer.subarray(0, Math.min(BLOCK_FRAMES, (start < fadeStart ? fadeStart : frames) - start));
    generator.render(samples);
    start += samples.length;
    yield Array(channels).fill(samples);
  }
}

/** At a low sample rate, the default frequencies are scaled down to fit below half the rate. */
function frequenciesOf(signal: signals.SignalType, { rate, frequency, second }: GenerateOptions) {
  const [defaultFirst, defaultSecond] = signals.DEFAULT_FREQUENCIES[signal];
  const scale = Math.min(1, (0.46 * rate) / defaultSecond);
  const firstHz = frequency ?? (signal === "sweep" ? defaultFirst : scale * defaultFirst);
  const secondHz = second ?? scale * defaultSecond;
  const outside = [firstHz, secondHz].find((hz) => !(hz > 0 && hz < rate / 2));
  if (outside === undefined) return { firstHz, secondHz };
  throw new InputError(`${outside} Hz is not possible at this rate. Use a frequency above 0 and below ${rate / 2} Hz.`);
}
