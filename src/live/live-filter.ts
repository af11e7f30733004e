/** Keeps the running filter in step with the requested one. If a requested filter is invalid, the old one runs on. */

import { BehaviorSubject, combineLatest, map, merge, type Observable, Subject, skip } from "rxjs";
import type { Block } from "../dsp/block.ts";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { Filter } from "../filter/filter.ts";
import { messageOf } from "../input-error.ts";
import type { AudioSystem, WorkerOf } from "./audio-system.ts";
import type { DesignedFir } from "./services/filter.ts";
import { WorkerStoppedError } from "./worker-protocol.ts";

export interface RunningFilter {
  readonly filter: Filter;
  /** Absent if the filter cannot be designed at the source's sample rate. The sound then passes unchanged. */
  readonly fir?: DesignedFir;
  readonly fault?: string;
}

export class LiveFilter {
  readonly requested$: BehaviorSubject<Filter | undefined>;
  readonly running$: BehaviorSubject<RunningFilter | undefined>;
  /** "matched" bypasses the filter but keeps the gain that it has for pink noise. */
  readonly bypass$ = new BehaviorSubject<"off" | "plain" | "matched">("off");
  readonly faults$ = new Subject<string>();
  /** Emits a filter that was refused. Unless a subscriber requests another, the running filter is requested again. */
  readonly refused$ = new Subject<Filter | undefined>();
  readonly #system: AudioSystem;
  #worker: WorkerOf<"filter"> | undefined;
  #sampleRate = 48000;
  #memory: ConvolverMemory | undefined;
  /** The state that has been sent to the worker. */
  #sent: { filter?: Filter; sampleRate?: number; memory?: ConvolverMemory; gain?: number } = {};
  #queue = Promise.resolve();
  #acceptedIfInvalid: Filter | undefined;

  constructor(system: AudioSystem, initial: Filter | undefined) {
    this.#system = system;
    this.requested$ = new BehaviorSubject(initial);
    this.running$ = new BehaviorSubject<RunningFilter | undefined>(initial && { filter: initial });
    merge(this.requested$, this.bypass$.pipe(skip(1))).subscribe(() => this.#update());
  }

  /** Emits the impulse response that a convolver in the host should run. */
  get taps$(): Observable<Block> {
    return combineLatest([this.running$, this.bypass$]).pipe(
      map(
        ([running, bypass]) => (bypass === "off" && running?.fir?.channels) || [Float32Array.of(this.#bypassGain ?? 1)],
      ),
    );
  }

  get #bypassGain(): number | undefined {
    const matched = 10 ** ((this.running$.value?.fir?.meanGainDb ?? 0) / 20);
    return { off: undefined, plain: 1, matched }[this.bypass$.value];
  }

  /** Resolves once the filter has been designed for this sample rate and loaded into this convolver. */
  attach(memory: ConvolverMemory | undefined, sampleRate: number): Promise<void> {
    this.#memory = memory;
    this.#sampleRate = sampleRate;
    return this.#update();
  }

  /** With `acceptIfInvalid`, a filter that cannot be designed is not refused. It runs without taps, and with its fault. */
  request(filter: Filter | undefined, { acceptIfInvalid = false } = {}): void {
    this.#acceptedIfInvalid = acceptIfInvalid ? filter : undefined;
    this.requested$.next(filter);
  }

  /** Waits for the design of the filter that is requested now. Resolves to whether that filter is running. */
  async whenDesigned(): Promise<boolean> {
    const filter = this.requested$.value;
    await this.#queue;
    return this.running$.value?.filter === filter;
  }

  /** Each update uses the latest request, so the requests that a drag has already superseded cost nothing. */
  #update(): Promise<void> {
    this.#queue = this.#queue.then(() => this.#applyLatest());
    return this.#queue;
  }

  async #applyLatest(): Promise<void> {
    const [requested, sampleRate, memory] = [this.requested$.value, this.#sampleRate, this.#memory];
    if (memory !== this.#sent.memory) await this.#call((worker) => worker.call("attach", undefined));
    if (requested !== this.#sent.filter || sampleRate !== this.#sent.sampleRate)
      await this.#design(requested, sampleRate);
    const gain = this.#bypassGain;
    if (gain !== this.#sent.gain) await this.#call((worker) => worker.call("bypass", gain));
    if (memory !== this.#sent.memory) await this.#call((worker) => worker.call("attach", memory));
    Object.assign(this.#sent, { gain, memory });
  }

  async #design(requested: Filter | undefined, sampleRate: number): Promise<void> {
    const isAccepted = requested !== undefined && requested === this.#acceptedIfInvalid;
    const { result: fir, fault } = await this.#call((worker) => worker.call("design", requested, sampleRate));
    const before = this.running$.value?.filter;
    // If the current filter is invalid too, the edit is accepted, so that the user can repair it step by step.
    const isBeingRepaired = this.running$.value?.fir === undefined && requested?.name === before?.name;
    if (fault !== undefined && requested !== before && !isBeingRepaired && !isAccepted) {
      this.refused$.next(requested);
      this.faults$.next(fault);
      if (this.requested$.value === requested) this.requested$.next(before);
      return;
    }
    if (fault !== undefined) await this.#call((worker) => worker.call("design", undefined, sampleRate));
    Object.assign(this.#sent, { filter: requested, sampleRate });
    this.running$.next(requested && { filter: requested, fir, fault });
  }

  /** A worker that has crashed is dropped, and the next update sends everything again to a new one. */
  async #call<Result>(
    call: (worker: WorkerOf<"filter">) => Promise<Result>,
  ): Promise<{ result?: Result; fault?: string }> {
    this.#worker ??= this.#system.startWorker("filter");
    try {
      return { result: await call(this.#worker) };
    } catch (error) {
      if (!(error instanceof WorkerStoppedError)) return { fault: messageOf(error) };
      this.#worker = undefined;
      this.#sent = {};
      return { fault: "The filter designer stopped. Try again." };
    }
  }
}
