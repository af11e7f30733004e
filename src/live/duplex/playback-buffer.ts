import { allocateBlock, type Block, isSilent, sliceBlock } from "../../dsp/block.ts";
import { DriftResampler } from "../../dsp/drift-resampler.ts";
import { Limiter } from "../../filter/limiter.ts";
import { DriftController } from "./drift-controller.ts";

/** Passes blocks from an input's clock to an output that has its own clock, and keeps the latency constant. */

/** An output device's queue. It starts to play once it holds `prefill` frames, at first and after each underrun. */
export interface Sink {
  readonly sampleRate: number;
  readonly prefill: number;
  /** The frames that had been written but not yet played at the time of the device's last report. */
  readonly queued: number;
  readonly secondsSinceReport: number;
  readonly underruns: number;
  write(block: Block, frames: number): void;
}

/** For this long after a dropout, any block that would lengthen the queue is dropped. */
const RECOVERY_SECONDS = 0.3;
/** At other times, the queue may exceed its target by this much. */
const MAX_BACKLOG_SECONDS = 0.25;
/** This many underruns, each within a second of the last, show that the queue is too short for this system. */
const UNDERRUNS_IN_A_ROW = 4;
const STABLE_SECONDS = 60;
/** A silence of this length can be shortened without anybody hearing it. */
const PAUSE_SECONDS = 1;
const MAX_TARGET_FILL_SECONDS = 0.25;

export class PlaybackBuffer {
  readonly driftController: DriftController;
  /** The number of input frames that were dropped. */
  droppedFrames = 0;
  readonly #sink: Sink;
  readonly #resampler: DriftResampler;
  /** The limiter comes last, because resampling can raise a signal's peaks. */
  readonly #limiter: Limiter;
  readonly #silence: Block;
  readonly #blockSeconds: number;
  /** The target length of the queue, in output frames. */
  #targetFill: number;
  #secondsSinceDropout = 0;
  #secondsSinceUnderrun = 0;
  #silentSeconds = 0;
  #underruns = 0;
  #underrunsInARow = 0;

  constructor(sink: Sink, channelCount: number, sampleRate: number, blockFrames: number) {
    this.#sink = sink;
    this.#targetFill = sink.prefill;
    this.#limiter = new Limiter(sink.sampleRate);
    this.#blockSeconds = blockFrames / sampleRate;
    this.#resampler = new DriftResampler(channelCount, blockFrames, sampleRate / sink.sampleRate);
    this.#silence = allocateBlock(channelCount, Math.ceil(MAX_TARGET_FILL_SECONDS * sink.sampleRate));
    this.driftController = new DriftController(this.#blockSeconds, sink.prefill / sink.sampleRate / 2);
    // A trial run gets the interpolator compiled before it is needed.
    const trial = new DriftResampler(channelCount, blockFrames, 1);
    for (let frames = 0; frames < 1 << 14; frames += blockFrames)
      trial.process(sliceBlock(this.#silence, 0, blockFrames), 1e-4);
  }

  /** Whether an input that can wait, such as a file, should wait. */
  get isFull(): boolean {
    return this.#sink.queued >= 2 * this.#targetFill;
  }

  /**
   * Plays a block. `waitingSeconds` is the input that has arrived and does not fill a block yet. If the input has no
   * clock of its own, as a file has none, no block is dropped and no drift is tracked.
   */
  push(block: Block, waitingSeconds = 0, hasClock = true): void {
    const sink = this.#sink;
    if (sink.underruns !== this.#underruns) this.#recover();
    this.#secondsSinceUnderrun += this.#blockSeconds;
    if (hasClock && this.#dropSilence(block)) return;
    const recovering = this.#secondsSinceDropout < RECOVERY_SECONDS;
    const marginFrames = (recovering ? this.#blockSeconds : MAX_BACKLOG_SECONDS) * sink.sampleRate;
    if (!hasClock || sink.queued >= this.#targetFill + marginFrames) {
      this.#secondsSinceDropout = 0;
      this.driftController.restart();
      if (hasClock) {
        this.droppedFrames += block[0].length;
        return;
      }
    }
    const { output } = this.#resampler;
    const frames = this.#resampler.process(block, this.driftController.drift);
    this.#limiter.process(output, output, frames);
    sink.write(output, frames);
    this.#secondsSinceDropout += this.#blockSeconds;
    if (!recovering)
      this.driftController.observe(waitingSeconds + sink.queued / sink.sampleRate - sink.secondsSinceReport);
  }

  /**
   * Shortens a queue that grew while the machine was busy, by dropping silent blocks. Returns true to drop this one.
   */
  #dropSilence(block: Block): boolean {
    const shorterFill = this.#targetFill - Math.round(this.#blockSeconds * this.#sink.sampleRate);
    // The silences in a measurement must keep their length.
    const mayShorten =
      shorterFill >= this.#sink.prefill &&
      this.#secondsSinceUnderrun > STABLE_SECONDS &&
      !this.driftController.isFrozen;
    this.#silentSeconds = mayShorten && isSilent(block) ? this.#silentSeconds + this.#blockSeconds : 0;
    if (this.#silentSeconds < PAUSE_SECONDS) return false;
    this.#targetFill = shorterFill;
    this.driftController.restart();
    return true;
  }

  #recover(): void {
    const sink = this.#sink;
    this.#underrunsInARow = this.#secondsSinceUnderrun < 1 ? this.#underrunsInARow + 1 : 1;
    // The sound has dropped out anyway, so a queue that grew while the machine was busy can be short again.
    if (this.#secondsSinceUnderrun > STABLE_SECONDS) this.#targetFill = sink.prefill;
    if (this.#underrunsInARow >= UNDERRUNS_IN_A_ROW) {
      this.#targetFill = Math.max(sink.prefill, Math.min(Math.round(1.5 * this.#targetFill), this.#silence[0].length));
      this.#underrunsInARow = 0;
    }
    if (this.#targetFill > sink.prefill) sink.write(this.#silence, this.#targetFill);
    this.#underruns = sink.underruns;
    this.#secondsSinceDropout = this.#secondsSinceUnderrun = 0;
    this.driftController.restart();
  }
}
