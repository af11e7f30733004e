/**
 * Estimates how much faster an input's clock runs than an output's, from the fill level of the buffer between them. It
 * is a second-order control loop. The loop slows down as it settles, because any flutter of the resampling ratio would
 * be audible around a tone.
 */

/** Each update of the loop uses the median of this many fill levels, which removes the threads' jitter. */
const LEVELS_PER_UPDATE = 63;
/** Until the fill level has moved this far, both devices are taken to share one clock. */
const SAME_CLOCK_SECONDS = 0.001;
/**
 * A busy machine moves the fill level too. Drift is therefore accepted only if the error lasts for this many updates
 * and exceeds this multiple of the jitter.
 */
const DRIFT_THRESHOLD = { updates: 3, jitters: 4 } as const;
/** The jitter is averaged over about this many updates. */
const JITTER_UPDATES = 32;
const MAX_DRIFT = 0.002;
/** The loop's time constant at the start, and once it has settled. */
const LOOP_SECONDS = { first: 8, last: 120 } as const;

export class DriftController {
  /** The relative difference of the two clocks. It is exactly 0 as long as they seem to be one clock. */
  drift = 0;
  /** The latest median of the buffer's fill level. */
  fillSeconds = 0;
  /** While this is set, the drift stays constant, unless the fill level moves by more than `slackSeconds`. */
  isFrozen = false;
  readonly #blockSeconds: number;
  readonly #slackSeconds: number;
  readonly #levels = new Float64Array(LEVELS_PER_UPDATE);
  #count = 0;
  #targetLevel = Number.NaN;
  #secondsSinceTarget = 0;
  #updatesOffTarget = 0;
  #lastLevelChange = Number.NaN;
  /** How much the change of the fill level varies from one update to the next. A steady drift adds nothing to it. */
  readonly #jitter = { seconds: 0, updates: 0 };
  /** The time since the control loop was closed. It is negative while the loop is open. */
  #secondsSinceClosed = -1;
  #filteredError = 0;
  #integral = 0;
  #targetDrift = 0;

  constructor(blockSeconds: number, slackSeconds: number) {
    this.#blockSeconds = blockSeconds;
    this.#slackSeconds = slackSeconds;
  }

  /** Call this after a dropout. The next fill level becomes the target, and the estimate of the drift is kept. */
  restart(): void {
    this.#count = 0;
    this.#targetLevel = Number.NaN;
    this.#filteredError = 0;
  }

  /** Call this once for each block, with the duration of the buffered sound. */
  observe(level: number): void {
    this.drift += ((this.#targetDrift - this.drift) * this.#blockSeconds * 8) / this.#loopSeconds;
    this.#levels[this.#count++] = level;
    if (this.#count < LEVELS_PER_UPDATE) return;
    this.#count = 0;
    this.#update(this.#levels.sort()[LEVELS_PER_UPDATE >> 1], LEVELS_PER_UPDATE * this.#blockSeconds);
  }

  #update(level: number, seconds: number): void {
    const levelChange = level - this.fillSeconds;
    this.fillSeconds = level;
    this.#secondsSinceTarget += seconds;
    // No clock drifts this fast, so the sound server must have changed its buffers.
    const isStep = Math.abs(levelChange) > 2 * SAME_CLOCK_SECONDS + MAX_DRIFT * seconds;
    if (isStep) this.#targetLevel += levelChange;
    this.#measureJitter(isStep || Number.isNaN(this.#targetLevel) ? Number.NaN : levelChange);
    if (Number.isNaN(this.#targetLevel)) {
      this.#targetLevel = level;
      this.#secondsSinceTarget = 0;
    }
    const error = level - this.#targetLevel;
    const threshold = Math.max(
      SAME_CLOCK_SECONDS,
      Math.min(this.#slackSeconds, DRIFT_THRESHOLD.jitters * this.#jitter.seconds),
    );
    this.#updatesOffTarget = Math.abs(error) > threshold ? this.#updatesOffTarget + 1 : 0;
    if (this.isFrozen && Math.abs(error) < this.#slackSeconds) this.#targetDrift = this.drift;
    else if (this.#secondsSinceClosed >= 0) this.#runLoop(error, seconds);
    else if (this.#updatesOffTarget >= DRIFT_THRESHOLD.updates) {
      this.drift = this.#targetDrift = this.#integral = clampDrift(error / this.#secondsSinceTarget);
      this.#targetLevel = level;
      this.#secondsSinceClosed = 0;
    }
  }

  #measureJitter(levelChange: number): void {
    const variation = Math.abs(levelChange - this.#lastLevelChange);
    this.#lastLevelChange = levelChange;
    if (Number.isNaN(variation)) return;
    const jitter = this.#jitter;
    jitter.updates = Math.min(JITTER_UPDATES, jitter.updates + 1);
    jitter.seconds += (variation - jitter.seconds) / jitter.updates;
  }

  get #loopSeconds(): number {
    return Math.min(LOOP_SECONDS.last, LOOP_SECONDS.first + this.#secondsSinceClosed / 2);
  }

  #runLoop(error: number, seconds: number): void {
    // A large error means that a clock has changed its rate, so the loop becomes fast again.
    this.#secondsSinceClosed = Math.abs(error) > 3 * SAME_CLOCK_SECONDS ? 0 : this.#secondsSinceClosed + seconds;
    const bandwidth = 1 / this.#loopSeconds;
    this.#filteredError += (error - this.#filteredError) * Math.min(1, 6 * bandwidth * seconds);
    this.#integral = clampDrift(this.#integral + bandwidth * bandwidth * this.#filteredError * seconds);
    this.#targetDrift = clampDrift(this.#integral + 2 * bandwidth * this.#filteredError);
  }
}

const clampDrift = (drift: number) => Math.max(-MAX_DRIFT, Math.min(MAX_DRIFT, drift));
