import { BehaviorSubject, combineLatest, type Observable } from "rxjs";
import { type GeneratorSettings, PARAMETER_COUNT, setParameters } from "../signals/generator.ts";
import { PINK_LENGTH, pinkNoiseLoop } from "../signals/loops.ts";

export interface GeneratorOptions {
  readonly parameters: Float64Array;
  /** A loop of pink noise at the source's sample rate. It is silent until pink noise is chosen. */
  readonly pink: Float32Array;
}

/** Writes the generator's settings into shared memory, from which the audio thread reads them. */
export class GeneratorControl {
  /** Whether the generator goes to the filter and the speakers, in place of the source. */
  readonly on$ = new BehaviorSubject(false);
  readonly settings$: Observable<GeneratorSettings>;
  readonly options: GeneratorOptions = {
    parameters: new Float64Array(new SharedArrayBuffer(8 * PARAMETER_COUNT)),
    pink: new Float32Array(new SharedArrayBuffer(4 * PINK_LENGTH)),
  };

  /** `sampleRate$` must emit each source's sample rate before that source starts. */
  constructor(settings$: Observable<GeneratorSettings>, sampleRate$: Observable<number>) {
    const { parameters, pink } = this.options;
    this.settings$ = settings$;
    let pinkRate: number | undefined;
    combineLatest([settings$, this.on$, sampleRate$]).subscribe(([settings, on, sampleRate]) => {
      if (settings.signal === "pink" && pinkRate !== sampleRate) {
        pink.set(pinkNoiseLoop(sampleRate, 0));
        pinkRate = sampleRate;
      }
      setParameters(parameters, settings, on);
    });
  }
}
