/** Generates test signals of any length. The generator allocates nothing after construction. */

import { nextRandomInt32 } from "./random.ts";

export const SIGNALS = ["sine", "two-tone", "white", "pink", "sweep", "impulse"] as const;
export type SignalType = (typeof SIGNALS)[number];

export interface GeneratorSettings {
  readonly signal: SignalType;
  /** The RMS level in dBFS. For an impulse it is the level of its single sample. */
  readonly levelDb: number;
  /** The frequency of the tone, of the two tones, or of the sweep's start and end. */
  readonly firstHz: number;
  readonly secondHz: number;
  /** The period at which a sweep or an impulse repeats. */
  readonly seconds: number;
}

export const DEFAULT_FREQUENCIES: Record<SignalType, readonly [number, number]> = {
  sine: [1000, 1000],
  "two-tone": [19000, 20000],
  white: [1000, 1000],
  pink: [1000, 1000],
  sweep: [20, 20000],
  impulse: [1000, 1000],
};

export const FADE_SECONDS = 0.02;
const SWEEP_EDGE_SECONDS = 0.005;

/**
 * The indices of the settings in an array of numbers, which another thread can change. `serial` is incremented whenever
 * the signal has to restart.
 */
export const PARAMETER = { on: 0, signal: 1, amplitude: 2, firstHz: 3, secondHz: 4, seconds: 5, serial: 6 } as const;
export const PARAMETER_COUNT = 7;
const STATE = { fade: 0, amplitude: 1, firstPhase: 2, secondPhase: 3, position: 4 } as const;

export function setParameters(
  parameters: Float64Array,
  { signal, levelDb, firstHz, secondHz, seconds }: GeneratorSettings,
  on: boolean,
): void {
  const kind = SIGNALS.indexOf(signal);
  // A sine keeps its phase when its frequency changes. A new signal or a changed sweep fades out and restarts.
  const restarts =
    kind !== parameters[PARAMETER.signal] ||
    (signal === "sweep" &&
      firstHz * secondHz * seconds !==
        parameters[PARAMETER.firstHz] * parameters[PARAMETER.secondHz] * parameters[PARAMETER.seconds]);
  parameters.set([
    Number(on),
    kind,
    10 ** (levelDb / 20),
    firstHz,
    secondHz,
    seconds,
    parameters[PARAMETER.serial] + Number(restarts),
  ]);
}

export class SignalGenerator {
  readonly #sampleRate: number;
  readonly #parameters: Float64Array;
  readonly #pink: Float32Array;
  /** The parameters of the signal that is currently playing. */
  readonly #playing = new Float64Array(PARAMETER_COUNT);
  readonly #state = new Float64Array(5);
  readonly #random = Uint32Array.of(1);

  /** `pink` is a loop of pink noise at 0 dBFS. */
  constructor(sampleRate: number, parameters: Float64Array, pink: Float32Array) {
    this.#sampleRate = sampleRate;
    this.#parameters = parameters;
    this.#pink = pink;
  }

  /**
   * Renders every signal for a while, so that the JavaScript engine has compiled the code before any signal is played.
   */
  static warmUp(sampleRate: number, pink: Float32Array): void {
    const [parameters, block] = [new Float64Array(PARAMETER_COUNT), new Float32Array(128)];
    const generator = new SignalGenerator(sampleRate, parameters, pink);
    for (const signal of SIGNALS) {
      setParameters(parameters, { signal, levelDb: -20, firstHz: 100, secondHz: 1000, seconds: 0.1 }, true);
      for (let iteration = 0; iteration < 60; iteration++) generator.render(block);
    }
  }

  /** If `on` is true, the signal plays regardless of the `on` parameter. */
  render(output: Float32Array, on = false): void {
    const parameters = this.#parameters;
    const playing = this.#playing;
    const state = this.#state;
    const silent = state[STATE.fade] === 0;
    if (silent || parameters[PARAMETER.serial] === playing[PARAMETER.serial]) playing.set(parameters);
    const shouldPlay =
      (on || parameters[PARAMETER.on] === 1) && parameters[PARAMETER.serial] === playing[PARAMETER.serial];
    if (silent) {
      state.fill(0);
      state[STATE.amplitude] = playing[PARAMETER.amplitude];
    }
    const signal = SIGNALS[playing[PARAMETER.signal]];
    if (silent && !shouldPlay) output.fill(0);
    else if (signal === "white" || signal === "pink") this.#noise(output, signal === "pink");
    else if (signal === "sweep" || signal === "impulse") this.#repeating(output, signal === "sweep");
    else this.#tones(output, signal === "two-tone");

    const step = 1 / (FADE_SECONDS * this.#sampleRate);
    for (let n = 0; n < output.length; n++) {
      const fade = Math.max(0, Math.min(1, state[STATE.fade] + (shouldPlay ? step : -step)));
      state[STATE.fade] = fade;
      state[STATE.amplitude] += step * (playing[PARAMETER.amplitude] - state[STATE.amplitude]);
      output[n] *= state[STATE.amplitude] * (signal === "impulse" ? Number(shouldPlay) : fade * fade * (3 - 2 * fade));
    }
  }

  /** A tone above half the sample rate would alias to another frequency, so it is left out. */
  #tones(output: Float32Array, two: boolean): void {
    const state = this.#state;
    const first = this.#playing[PARAMETER.firstHz] / this.#sampleRate;
    const second = this.#playing[PARAMETER.secondHz] / this.#sampleRate;
    const firstAmplitude = first < 0.5 ? (two ? Math.SQRT1_2 : 1) : 0;
    const secondAmplitude = two && second < 0.5 ? Math.SQRT1_2 : 0;
    for (let n = 0; n < output.length; n++) {
      output[n] =
        firstAmplitude * Math.sin(2 * Math.PI * state[STATE.firstPhase]) +
        secondAmplitude * Math.sin(2 * Math.PI * state[STATE.secondPhase]);
      state[STATE.firstPhase] = (state[STATE.firstPhase] + first) % 1;
      state[STATE.secondPhase] = (state[STATE.secondPhase] + second) % 1;
    }
  }

  /** The white noise has a uniform distribution. */
  #noise(output: Float32Array, pink: boolean): void {
    const state = this.#state;
    for (let n = 0; n < output.length; n++) {
      output[n] = pink
        ? this.#pink[state[STATE.position]++ % this.#pink.length]
        : nextRandomInt32(this.#random) * Math.sqrt(1.5) * 2 ** -31;
    }
  }

  #repeating(output: Float32Array, sweep: boolean): void {
    const state = this.#state;
    const period = Math.max(1, Math.round(this.#playing[PARAMETER.seconds] * this.#sampleRate));
    const start = Math.min(0.5, this.#playing[PARAMETER.firstHz] / this.#sampleRate);
    const growth =
      Math.log(Math.min(0.5, this.#playing[PARAMETER.secondHz] / this.#sampleRate) / start) / period || 1e-15;
    for (let n = 0; n < output.length; n++) {
      const at = state[STATE.position]++ % period;
      const edge = Math.min(1, Math.min(at, period - 1 - at) / (SWEEP_EDGE_SECONDS * this.#sampleRate));
      output[n] = sweep ? edge * Math.sin((2 * Math.PI * start * Math.expm1(growth * at)) / growth) : Number(at === 0);
    }
  }
}
