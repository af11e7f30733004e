import type { Scale } from "../../charts/scale.ts";
import { useValue } from "../controls/hooks.ts";
import { SpectrumPlot } from "../panes/spectrum-plot.tsx";
import { drawTraces } from "../plots/draw-traces.ts";
import { shadeTo } from "../plots/shading.ts";
import { FilterHandles } from "./filter-handles.tsx";
import { chainOf } from "./filter-state.ts";
import { bandShape } from "./filter-traces.ts";
import type { FilterProps } from "./props.ts";

/** The filter's curve and its handles, on their own gain axis, over the spectra before and after the filter. */
export function FilterPlot({ view, plot, filter }: Pick<FilterProps, "view" | "plot" | "filter">) {
  const curves = useValue(plot.gains$);
  const requested = useValue(filter.live.requested$);
  const hovered = useValue(filter.hovered$);
  const drawCurves = (context: CanvasRenderingContext2D, scale: Scale) => {
    if (!requested) return;
    const { shape, gainDb } = requested;
    const band = shape.kind === "equalizer" && chainOf(shape, filter.channel$.value).bands[hovered ?? -1];
    const sampleRate = filter.live.running$.value?.fir?.sampleRate ?? 0;
    const bandCurves = band && band.frequencyHz < sampleRate / 2 ? [bandShape(band, gainDb, sampleRate)] : [];
    for (const curve of curves)
      if (curve.style === "bold") shadeTo(context, scale, curve, shape.kind === "equalizer" ? gainDb : -400, 0.06);
    for (const curve of bandCurves) shadeTo(context, scale, curve, gainDb, 0.25);
    drawTraces(context, scale, [...curves, ...bandCurves]);
  };
  const addBand = (hz: number, db: number) =>
    filter.addBand(Number(Math.max(10, hz).toPrecision(3)), Math.round(10 * (db - (requested?.gainDb ?? 0))) / 10);
  return (
    <SpectrumPlot
      view={view}
      plot={plot}
      gainRange={useValue(filter.gainRange$)}
      drawOver={drawCurves}
      onDoubleClick={addBand}
    >
      {(scale) => <FilterHandles filter={filter} scale={scale} />}
    </SpectrumPlot>
  );
}
