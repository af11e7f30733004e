import type { Block } from "../../dsp/block.ts";
import { allocateBlock, isSilent, sliceBlock } from "../../dsp/block.ts";
import { DriftResampler } from "../../dsp/drift-resampler.ts";
import { Limiter } from "../../filter/limiter.ts";
import { DriftController } from "./drift-controller.ts";

/** Takes blocks on an input's clock to an output on its own, and keeps the time between the two steady. */

/** An output device's queue. It starts to play, and starts again after an underrun, once it holds `prefill` frames. */
export interface Sink {
  readonly sampleRate: number;
  readonly prefill: number;
  /** The frames that had been written and not yet played, as of the device's last report. */
  readonly queued: number;
  readonly secondsSinceReport: number;
  readonly underruns: number;
  write(block: Block, frames: number): void;
}

/** For so long after a break, whatever would lengthen the queue is dropped. */
const RECOVERY_SECONDS = 0.3;
/** At any other time, the queue may be this much longer than it should. */
const MAX_BACKLOG_SECONDS = 0.25;
/** So many underruns in a row, each within a second of the last, show that the queue is too short for this system. */
const UNDERRUNS_IN_A_ROW = 4;
const CALM_SECONDS = 60;
/** Nobody hears that a silence of this length has been shortened. */
const PAUSE_SECONDS = 1;
const LONGEST_CUSHION_SECONDS = 0.25;

export class PlaybackBuffer {
  readonly pacer: DriftController;
  /** Of the input's. */
  droppedFrames = 0;
  readonly #sink: Sink;
  readonly #resampler: DriftResampler;
  /** It comes last, since a resampled signal can pass the peaks that it had. */
  readonly #limiter: Limiter;
  readonly #silence: Block;
  readonly #blockSeconds: number;
  /** The queue's proper length, in the output's frames. */
  #cushion: number;
  #sinceBreak = 0;
  #sinceUnderrun = 0;
  #sinceSound = 0;
  #underruns = 0;
  #inARow = 0;

  constructor(sink: Sink, channelCount: number, sampleRate: number, blockFrames: number) {
    this.#sink = sink;
    this.#cushion = sink.prefill;
    this.#limiter = new Limiter(sink.sampleRate);
    this.#blockSeconds = blockFrames / sampleRate;
    this.#resampler = new DriftResampler(channelCount, blockFrames, sampleRate / sink.sampleRate);
    this.#silence = allocateBlock(channelCount, Math.ceil(LONGEST_CUSHION_SECONDS * sink.sampleRate));
    this.pacer = new DriftController(this.#blockSeconds, sink.prefill / sink.sampleRate / 2);
    // So that the interpolator is compiled before it is needed.
    const trial = new DriftResampler(channelCount, blockFrames, 1);
    for (let frames = 0; frames < 1 << 14; frames += blockFrames)
      trial.process(sliceBlock(this.#silence, 0, blockFrames), 1e-4);
  }

  /** Whether an input that can wait should do so. */
  get isFull(): boolean {
    return this.#sink.queued >= 2 * this.#cushion;
  }

  /**
   * `waitingSeconds` of the input have come and fill no block yet. Sound from a file, or from anything else that has no
   * clock of its own, is neither dropped nor paced.
   */
  push(block: Block, waitingSeconds = 0, hasClock = true): void {
    const sink = this.#sink;
    if (sink.underruns !== this.#underruns) this.#recover();
    this.#sinceUnderrun += this.#blockSeconds;
    if (hasClock && this.#shortenBy(block)) return;
    const recovering = this.#sinceBreak < RECOVERY_SECONDS;
    const spare = (recovering ? this.#blockSeconds : MAX_BACKLOG_SECONDS) * sink.sampleRate;
    if (!hasClock || sink.queued >= this.#cushion + spare) {
      this.#sinceBreak = 0;
      this.pacer.restart();
      if (hasClock) {
        this.droppedFrames += block[0].length;
        return;
      }
    }
    const { output } = this.#resampler;
    const frames = this.#resampler.process(block, this.pacer.drift);
    this.#limiter.process(output, output, frames);
    sink.write(output, frames);
    this.#sinceBreak += this.#blockSeconds;
    if (!recovering) this.pacer.observe(waitingSeconds + sink.queued / sink.sampleRate - sink.secondsSinceReport);
  }

  /** Once a busy spell is over, the queue that it lengthened is made short again by leaving out blocks of a pause. */
  #shortenBy(block: Block): boolean {
    const shorter = this.#cushion - Math.round(this.#blockSeconds * this.#sink.sampleRate);
    // A measurement's silences keep their length.
    const mayShorten = shorter >= this.#sink.prefill && this.#sinceUnderrun > CALM_SECONDS && !this.pacer.held;
    this.#sinceSound = mayShorten && isSilent(block) ? this.#sinceSound + this.#blockSeconds : 0;
    if (this.#sinceSound < PAUSE_SECONDS) return false;
    this.#cushion = shorter;
    this.pacer.restart();
    return true;
  }

  #recover(): void {
    const sink = this.#sink;
    this.#inARow = this.#sinceUnderrun < 1 ? this.#inARow + 1 : 1;
    // The sound has broken off anyway, so a queue that a busy spell lengthened can be short again.
    if (this.#sinceUnderrun > CALM_SECONDS) this.#cushion = sink.prefill;
    if (this.#inARow >= UNDERRUNS_IN_A_ROW) {
      this.#cushion = Math.max(sink.prefill, Math.min(Math.round(1.5 * this.#cushion), this.#silence[0].length));
      this.#inARow = 0;
    }
    if (this.#cushion > sink.prefill) sink.write(this.#silence, this.#cushion);
    this.#underruns = sink.underruns;
    this.#sinceBreak = this.#sinceUnderrun = 0;
    this.pacer.restart();
  }
}
