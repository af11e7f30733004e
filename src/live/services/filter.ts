/** Designs filters and loads them into the convolver, so that neither the page nor the audio thread has to. */

import { FilterLoader } from "../../filter/convolver/loader.ts";
import { type Filter, type Fir, maxLiveTaps } from "../../filter/filter.ts";
import { delaySamples, leadingSilence, measureResponse } from "../../filter/response.ts";
import { createRouting } from "../../filter/routing.ts";
import { toFir } from "../../filter/to-fir.ts";
import { InputError, messageOf } from "../../input-error.ts";
import type { FilterAnswer, FilterRequest } from "../messages.ts";
import type { Service } from "./thread.ts";

export const filterService: Service<FilterRequest, FilterAnswer> = ({ report }) => {
  let loader: FilterLoader | undefined;
  let fir: Fir | undefined;
  let bypassGain: number | undefined;
  function load(): void {
    if (loader === undefined) return;
    const channels = fir && bypassGain === undefined ? fir.channels : [Float32Array.of(bypassGain ?? 1)];
    loader.loadWhenReady(createRouting(channels, loader.layout.inputs, loader.layout.outputs));
  }

  function answer(request: FilterRequest): FilterAnswer {
    if (request.kind === "design") fir = request.filter && design(request.filter, request.sampleRate);
    else if (request.kind === "bypass") bypassGain = request.gain;
    else {
      loader?.cancel();
      loader = request.memory && new FilterLoader(request.memory);
    }
    load();
    if (request.kind !== "design" || fir === undefined) return {};
    const { channels } = fir;
    return {
      report: { ...fir, ...measureResponse(fir), delay: delaySamples(channels), silence: leadingSilence(channels) },
    };
  }

  return (request) => {
    try {
      report(answer(request));
    } catch (error) {
      report({ fault: messageOf(error) });
    }
  };
};

function design(filter: Filter, sampleRate: number): Fir {
  const fir = toFir(filter, sampleRate, maxLiveTaps(sampleRate));
  if ([1, 2, 4].includes(fir.channels.length)) return fir;
  throw new InputError(`${filter.name} has ${fir.channels.length} channels. A live filter has 1, 2 or 4.`);
}
