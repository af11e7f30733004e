import { BehaviorSubject, combineLatest, type Observable } from "rxjs";
import { type GeneratorSettings, PARAMETER_COUNT, setParameters } from "../signals/generator.ts";
import { PINK_LENGTH, pinkNoiseLoop } from "../signals/loops.ts";

export interface GeneratorOptions {
  readonly parameters: Float64Array;
  /** A loop of pink noise for the rate of the source. It is silent until pink noise is chosen. */
  readonly pink: Float32Array;
}

/** The generator's knobs, which every generator worklet reads from shared memory. */
export class GeneratorControl {
  /** Whether it goes to the filter and the speakers, in place of the source. */
  readonly on$ = new BehaviorSubject(false);
  readonly settings$: Observable<GeneratorSettings>;
  readonly options: GeneratorOptions = {
    parameters: new Float64Array(new SharedArrayBuffer(8 * PARAMETER_COUNT)),
    pink: new Float32Array(new SharedArrayBuffer(4 * PINK_LENGTH)),
  };

  /** `sampleRate$` is that of each source, before it starts. */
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
