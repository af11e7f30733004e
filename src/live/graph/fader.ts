import type { Block } from "../../dsp/block.ts";

const FADE_SECONDS = 0.02;

/** A switch that never clicks: its gain moves linearly between 0 and 1. */
export class Fader {
  /** In a typed array, a fraction is stored without allocating. */
  readonly #gain = new Float64Array(1);
  readonly #fadeFrames: number;

  constructor(sampleRate: number) {
    this.#fadeFrames = Math.round(FADE_SECONDS * sampleRate);
  }

  get isClosed(): boolean {
    return this.#gain[0] === 0;
  }

  /** Sets the gain without a fade. */
  jump(open: boolean): void {
    this.#gain[0] = Number(open);
  }

  /** The gain falls unless `open` is set, and rises only if `mayRise` is set too. The output may be the input. */
  process(input: Block, output: Block, open: boolean, mayRise: boolean): void {
    if (input.length === 0) return;
    const { length } = input[0];
    const start = this.#gain[0];
    const end = Math.max(0, Math.min(1, start + ((open ? Number(mayRise) : -1) * length) / this.#fadeFrames));
    const slope = (end - start) / length;
    for (let channel = 0; channel < input.length; channel++) {
      const source = input[channel];
      const target = output[channel];
      for (let n = 0; n < length; n++) target[n] = source[n] * (start + n * slope);
    }
    this.#gain[0] = end;
  }
}
