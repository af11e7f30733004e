/**
 * Detects input that a sound server has lost without reporting it, by comparing the number of frames with the elapsed
 * time. The difference is the lag. Late frames catch up and clock drift is slow, so only a loss makes the minimum lag
 * of a time window rise suddenly and stay there.
 */

const WINDOW_SECONDS = 0.25;
const MAX_DRIFT = 0.002;
/** These windows are ignored, because the first buffers arrive in a burst. */
const SETTLING_WINDOWS = 4;
/** After this many windows, a step in the lag has been evaluated. */
const ALLOWANCE_WINDOWS = 4;

export class ClockCheck {
  lostFrames = 0;
  readonly #sampleRate: number;
  readonly #toleranceSeconds: number;
  #frames = 0;
  #windows = 0;
  #windowEnd = 0;
  /** The minimum lag of the current window, of the previous window, and of the last window without a loss. */
  #minLag = Number.POSITIVE_INFINITY;
  #previousMinLag = 0;
  #baselineLag = 0;
  #allowance = { seconds: 0, untilWindow: 0 };

  /** A loss shorter than `toleranceSeconds` cannot be distinguished from jitter. */
  constructor(sampleRate: number, toleranceSeconds: number) {
    this.#sampleRate = sampleRate;
    this.#toleranceSeconds = toleranceSeconds;
  }

  /** Records that `frames` frames arrived at `time`, which is in seconds. */
  addFrames(frames: number, time: number): void {
    this.#frames += frames;
    const lag = time - this.#frames / this.#sampleRate;
    if (time >= this.#windowEnd) {
      this.#endWindow();
      this.#windowEnd = time + WINDOW_SECONDS;
    }
    this.#minLag = Math.min(this.#minLag, lag);
  }

  /**
   * Allows the lag to rise by up to `seconds` without a loss, because the server may be about to shorten its buffer.
   */
  allowLag(seconds: number): void {
    this.#allowance = { seconds, untilWindow: this.#windows + ALLOWANCE_WINDOWS };
  }

  #endWindow(): void {
    const minLag = this.#minLag;
    const rise = minLag - this.#baselineLag;
    const isSteady = Math.abs(minLag - this.#previousMinLag) < this.#toleranceSeconds;
    const allowance = this.#windows < this.#allowance.untilWindow ? this.#allowance.seconds : 0;
    if (++this.#windows <= SETTLING_WINDOWS || rise < this.#toleranceSeconds + MAX_DRIFT * WINDOW_SECONDS + allowance)
      this.#baselineLag = minLag;
    else if (isSteady) {
      this.lostFrames += Math.round((Math.min(minLag, this.#previousMinLag) - this.#baselineLag) * this.#sampleRate);
      this.#baselineLag = minLag;
    }
    this.#previousMinLag = minLag;
    this.#minLag = Number.POSITIVE_INFINITY;
  }
}
