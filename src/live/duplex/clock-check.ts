/**
 * A sound server does not tell of input that it has lost, so the frames are held against the clock. Late ones catch
 * up, and drift is slow. Only a loss makes the least lag rise at a stroke and stay there.
 */

const TURN_SECONDS = 0.25;
const MAX_DRIFT = 0.002;
/** The first buffers come in a rush. */
const SETTLING_TURNS = 4;
/** A step in the lag has been judged after so many. */
const EXCUSED_TURNS = 4;

export class ClockCheck {
  lostFrames = 0;
  readonly #sampleRate: number;
  readonly #toleranceSeconds: number;
  #frames = 0;
  #turns = 0;
  #turnEnd = 0;
  /** The least lag of this turn, of the one before, and of the last that was in order. */
  #least = Number.POSITIVE_INFINITY;
  #before = 0;
  #usual = 0;
  #excused = { seconds: 0, untilTurn: 0 };

  /** A loss of less than `toleranceSeconds` cannot be told from jitter. */
  constructor(sampleRate: number, toleranceSeconds: number) {
    this.#sampleRate = sampleRate;
    this.#toleranceSeconds = toleranceSeconds;
  }

  /** So many frames have arrived at this time, in seconds. */
  arrive(frames: number, time: number): void {
    this.#frames += frames;
    const lag = time - this.#frames / this.#sampleRate;
    if (time >= this.#turnEnd) {
      this.#endTurn();
      this.#turnEnd = time + TURN_SECONDS;
    }
    this.#least = Math.min(this.#least, lag);
  }

  /** The server may be about to shorten its buffer, by which the lag rises this much at most with nothing lost. */
  excuse(seconds: number): void {
    this.#excused = { seconds, untilTurn: this.#turns + EXCUSED_TURNS };
  }

  #endTurn(): void {
    const least = this.#least;
    const rise = least - this.#usual;
    const isSteady = Math.abs(least - this.#before) < this.#toleranceSeconds;
    const excused = this.#turns < this.#excused.untilTurn ? this.#excused.seconds : 0;
    if (++this.#turns <= SETTLING_TURNS || rise < this.#toleranceSeconds + MAX_DRIFT * TURN_SECONDS + excused)
      this.#usual = least;
    else if (isSteady) {
      this.lostFrames += Math.round((Math.min(least, this.#before) - this.#usual) * this.#sampleRate);
      this.#usual = least;
    }
    this.#before = least;
    this.#least = Number.POSITIVE_INFINITY;
  }
}
