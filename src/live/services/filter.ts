/** The filter worker. It designs filters and loads them into the convolver, which spares the page and the audio thread. */

import { designFilter } from "../../api/design-filter.ts";
import type { ConvolverMemory } from "../../filter/convolver/convolver.ts";
import { FilterLoader } from "../../filter/convolver/loader.ts";
import { type Filter, type Fir, maxLiveTaps } from "../../filter/filter.ts";
import { delaySamples, type FirResponse, leadingSilence, measureResponse } from "../../filter/response.ts";
import { createRouting } from "../../filter/routing.ts";
import { InputError } from "../../input-error.ts";

export interface DesignedFir extends Fir, FirResponse {
  /** The filter's delay in samples. */
  readonly delaySamples: number;
  /** The number of silent samples with which the impulse response starts. */
  readonly leadingSilenceSamples: number;
}

export type FilterService = ReturnType<typeof filterService>;

export function filterService() {
  let loader: FilterLoader | undefined;
  let fir: Fir | undefined;
  let bypassGain: number | undefined;

  function load(): void {
    const channels = fir && bypassGain === undefined ? fir.channels : [Float32Array.of(bypassGain ?? 1)];
    loader?.loadWhenReady(createRouting(channels, loader.layout.inputs, loader.layout.outputs));
  }

  return {
    /** Without a filter, the sound passes unchanged. If the design fails, the previous filter stays. */
    design(filter: Filter | undefined, sampleRate: number): DesignedFir | undefined {
      fir = filter && toLiveFir(filter, sampleRate);
      load();
      if (fir === undefined) return undefined;
      const { channels } = fir;
      return {
        ...fir,
        ...measureResponse(fir),
        delaySamples: delaySamples(channels),
        leadingSilenceSamples: leadingSilence(channels),
      };
    },
    /** Applies this gain in place of the filter. Without a gain, the filter runs again. */
    bypass(gain: number | undefined): void {
      bypassGain = gain;
      load();
    },
    /** Selects the convolver into which the filters are loaded. */
    attach(memory: ConvolverMemory | undefined): void {
      loader?.cancel();
      loader = memory && new FilterLoader(memory);
      load();
    },
  };
}

function toLiveFir(filter: Filter, sampleRate: number): Fir {
  const fir = designFilter(filter, { sampleRate, maxTaps: maxLiveTaps(sampleRate) });
  if ([1, 2, 4].includes(fir.channels.length)) return fir;
  throw new InputError(`${filter.name} has ${fir.channels.length} channels. A live filter has 1, 2 or 4.`);
}
