/**
 * A sound server does not tell of input that it has lost, so the frames are held against the clock. Late ones catch
 * up, and drift is slow. Only a loss makes the least lag rise at a stroke and stay there.
 */

const WINDOW_SECONDS = 0.25;
const MAX_DRIFT = 0.002;
/** The first buffers come in a rush. */
const SETTLING_WINDOWS = 4;
/** A step in the lag has been judged after so many. */
const ALLOWANCE_WINDOWS = 4;

export class ClockCheck {
  lostFrames = 0;
  readonly #sampleRate: number;
  readonly #toleranceSeconds: number;
  #frames = 0;
  #windows = 0;
  #windowEnd = 0;
  /** The least lag of this turn, of the one before, and of the last that was in order. */
  #minLag = Number.POSITIVE_INFINITY;
  #previousMinLag = 0;
  #baselineLag = 0;
  #allowance = { seconds: 0, untilWindow: 0 };

  /** A loss of less than `toleranceSeconds` cannot be told from jitter. */
  constructor(sampleRate: number, toleranceSeconds: number) {
    this.#sampleRate = sampleRate;
    this.#toleranceSeconds = toleranceSeconds;
  }

  /** So many frames have arrived at this time, in seconds. */
  arrive(frames: number, time: number): void {
    this.#frames += frames;
    const lag = time - this.#frames / this.#sampleRate;
    if (time >= this.#windowEnd) {
      this.#endWindow();
      this.#windowEnd = time + WINDOW_SECONDS;
    }
    this.#minLag = Math.min(this.#minLag, lag);
  }

  /** The server may be about to shorten its buffer, by which the lag rises this much at most with nothing lost. */
  excuse(seconds: number): void {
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
