import type { RealFftPlan } from "../../fft/plan.ts";
import { planRealFft } from "../../fft/transform.ts";
import type { Routing } from "../routing.ts";
import type { ConvolverMemory } from "./convolver.ts";
import { CONTROL, type ConvolverLayout, NO_PATH, partitionsUsed, slotOffset, TILE_BINS } from "./layout.ts";

/** A smaller bin is below −260 dB, and its products would be denormal numbers, which are slow. */
const MIN_NONZERO_BIN = 1e-13;
const POLL_MS = 4;

export const flushTinyToZero = (value: number): number => (Math.abs(value) < MIN_NONZERO_BIN ? 0 : value);

// TypeScript's standard library declares these only together with the DOM.
declare function setTimeout(run: () => void, ms: number): unknown;
declare function clearTimeout(timer: unknown): void;

/** Computes the spectra of a filter's partitions and writes them into a convolver's memory, off the audio thread. */
export class FilterLoader {
  readonly layout: ConvolverLayout;
  readonly #memory: Float32Array;
  readonly #control: Int32Array;
  readonly #plans: RealFftPlan[] = [];
  #pollTimer: unknown;

  constructor({ layout, buffer }: ConvolverMemory) {
    this.layout = layout;
    this.#memory = new Float32Array(buffer);
    this.#control = new Int32Array(buffer, layout.control, slotOffset(layout, layout.slots));
  }

  /** False while the convolver is still crossfading to the previously loaded filter, and so uses both slots. */
  get ready(): boolean {
    return Atomics.load(this.#control, CONTROL.settled) === this.#control[CONTROL.loaded];
  }

  /** Loads a filter. The loader must be `ready`, and the filter must fit the convolver's capacity. */
  load({ responses, paths }: Routing): void {
    const { layout } = this;
    const slot = (this.#control[CONTROL.loaded] + 1) % layout.slots;
    for (const [response, taps] of responses.entries()) {
      for (const index of layout.stages.keys())
        this.#writeStage(index, taps, layout.stages[index].spectra[slot][response]);
    }
    const words = this.#control.subarray(slotOffset(layout, slot), slotOffset(layout, slot + 1)).fill(NO_PATH);
    words[0] = responses[0].length;
    for (const { input, output, response } of paths) words[1 + output * layout.inputs + input] = response;
    Atomics.add(this.#control, CONTROL.loaded, 1);
  }

  /** Loads a filter as soon as the convolver is ready. A later call replaces a filter that is still waiting. */
  loadWhenReady(routing: Routing): void {
    this.cancel();
    if (this.ready) this.load(routing);
    else this.#pollTimer = setTimeout(() => this.loadWhenReady(routing), POLL_MS);
  }

  cancel(): void {
    clearTimeout(this.#pollTimer);
  }

  #writeStage(index: number, taps: Float32Array, address: number): void {
    const stage = this.layout.stages[index];
    const memory = this.#memory;
    for (let partition = 0; partition < partitionsUsed(stage, taps.length); partition++) {
      this.#plans[index] ??= planRealFft(2 * stage.size);
      const { samples, re, im, forward } = this.#plans[index];
      const start = stage.firstTap + partition * stage.size;
      samples.fill(0).set(taps.subarray(start, start + stage.size));
      forward();
      for (let bin = 0; bin <= stage.size; bin++) {
        const lane = bin % TILE_BINS;
        const binIndex = address / 4 + 2 * ((bin - lane) * stage.partitions + partition * TILE_BINS) + lane;
        memory[binIndex] = flushTinyToZero(re[bin]);
        memory[binIndex + TILE_BINS] = flushTinyToZero(im[bin]);
      }
    }
  }
}
