/**
 * Finds how much faster an input's clock runs than an output's, from the level of the queue between them. It is a
 * second-order loop that grows slower as it settles, since any flutter of the ratio would be heard around a tone.
 */

/** The median of so many levels is free of the threads' jitter. */
const LEVELS_PER_TURN = 63;
/** Until the level has moved this far, the clocks count as one. */
const SAME_CLOCK_SECONDS = 0.001;
/** A busy machine moves it too, so it must stay away for so many turns, and by so many times its scatter. */
const TO_BE_SURE = { turns: 3, scatters: 4 } as const;
/** The scatter is a mean over about so many turns. */
const SCATTER_TURNS = 32;
const MAX_DRIFT = 0.002;
/** The loop's time constant, at first and in the end. */
const LOOP_SECONDS = { first: 8, last: 120 } as const;

export class DriftController {
  /** Exactly 0 for as long as the clocks seem to be one. */
  drift = 0;
  /** The queue's latest median level, in seconds. */
  level = 0;
  /** While this is set, the drift stays as it is, unless the level moves by more than `slack`. */
  held = false;
  readonly #blockSeconds: number;
  readonly #slack: number;
  readonly #levels = new Float64Array(LEVELS_PER_TURN);
  #count = 0;
  #wanted = Number.NaN;
  #sinceWanted = 0;
  #turnsAway = 0;
  #lastJump = Number.NaN;
  /** How much one turn's change of level differs from the last one's. A steady drift adds nothing to it. */
  readonly #scatter = { seconds: 0, turns: 0 };
  /** Negative until the loop has closed. */
  #sinceClosed = -1;
  #error = 0;
  #integral = 0;
  #goal = 0;

  constructor(blockSeconds: number, slackSeconds: number) {
    this.#blockSeconds = blockSeconds;
    this.#slack = slackSeconds;
  }

  /** After a break, the level that the queue has then is the one to hold. What is known of the clocks stays. */
  restart(): void {
    this.#count = 0;
    this.#wanted = Number.NaN;
    this.#error = 0;
  }

  /** Once a block, with the seconds of sound that are waiting. */
  observe(level: number): void {
    this.drift += ((this.#goal - this.drift) * this.#blockSeconds * 8) / this.#loopSeconds;
    this.#levels[this.#count++] = level;
    if (this.#count < LEVELS_PER_TURN) return;
    this.#count = 0;
    this.#turn(this.#levels.sort()[LEVELS_PER_TURN >> 1], LEVELS_PER_TURN * this.#blockSeconds);
  }

  #turn(level: number, seconds: number): void {
    const jump = level - this.level;
    this.level = level;
    this.#sinceWanted += seconds;
    // No clock drifts this fast: the sound server has changed its buffers.
    const isStep = Math.abs(jump) > 2 * SAME_CLOCK_SECONDS + MAX_DRIFT * seconds;
    if (isStep) this.#wanted += jump;
    this.#noteJump(isStep || Number.isNaN(this.#wanted) ? Number.NaN : jump);
    if (Number.isNaN(this.#wanted)) {
      this.#wanted = level;
      this.#sinceWanted = 0;
    }
    const error = level - this.#wanted;
    const doubt = Math.max(SAME_CLOCK_SECONDS, Math.min(this.#slack, TO_BE_SURE.scatters * this.#scatter.seconds));
    this.#turnsAway = Math.abs(error) > doubt ? this.#turnsAway + 1 : 0;
    if (this.held && Math.abs(error) < this.#slack) this.#goal = this.drift;
    else if (this.#sinceClosed >= 0) this.#steer(error, seconds);
    else if (this.#turnsAway >= TO_BE_SURE.turns) {
      this.drift = this.#goal = this.#integral = limited(error / this.#sinceWanted);
      this.#wanted = level;
      this.#sinceClosed = 0;
    }
  }

  #noteJump(jump: number): void {
    const change = Math.abs(jump - this.#lastJump);
    this.#lastJump = jump;
    if (Number.isNaN(change)) return;
    const scatter = this.#scatter;
    scatter.turns = Math.min(SCATTER_TURNS, scatter.turns + 1);
    scatter.seconds += (change - scatter.seconds) / scatter.turns;
  }

  get #loopSeconds(): number {
    return Math.min(LOOP_SECONDS.last, LOOP_SECONDS.first + this.#sinceClosed / 2);
  }

  #steer(error: number, seconds: number): void {
    // Where a clock has changed its pace, the loop is quick again.
    this.#sinceClosed = Math.abs(error) > 3 * SAME_CLOCK_SECONDS ? 0 : this.#sinceClosed + seconds;
    const pace = 1 / this.#loopSeconds;
    this.#error += (error - this.#error) * Math.min(1, 6 * pace * seconds);
    this.#integral = limited(this.#integral + pace * pace * this.#error * seconds);
    this.#goal = limited(this.#integral + 2 * pace * this.#error);
  }
}

const limited = (drift: number) => Math.max(-MAX_DRIFT, Math.min(MAX_DRIFT, drift));
