import { useEffect, useRef, useState } from "preact/hooks";
import { combineLatest, map, merge, shareReplay, switchMap, tap } from "rxjs";
import type { App } from "../app.ts";
import { follow, slowly, useValue } from "../hooks.ts";
import { liveTraces } from "../live-traces.ts";
import { freshContext, surfaceOf } from "./canvas.ts";
import { CursorLabel, type CursorReading, drawCursor, readCursor } from "./cursor.tsx";
import { drawFilter, filterTraces, gainScale } from "./filter-curve.ts";
import { FilterHandles } from "./filter-handles.tsx";
import { gestures } from "./gestures.ts";
import { drawGrid } from "./grid.ts";
import { Scale } from "./scale.ts";
import { drawTraces } from "./trace.ts";

const shared = <Value,>() => shareReplay<Value>({ bufferSize: 1, refCount: true });

/** Only the middle one of its three canvases is drawn again for each spectrum. */
export function SpectrumPlot({ app }: { app: App }) {
  const box = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<CursorReading>();
  const [handleScale, setHandleScale] = useState<Scale>();
  const stale = useValue(app.stale$);

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const [under, live, over] = element.querySelectorAll("canvas");
    const { viewport } = app;
    let current: Scale;
    const layout$ = combineLatest([viewport.view$, surfaceOf(element), app.theme$]).pipe(
      map(([view, surface]) => {
        current = new Scale(view, surface);
        return { surface, scale: current };
      }),
      shared(),
    );
    const traces$ = app.spectra$.pipe(map(liveTraces));
    const filter$ = combineLatest([app.filter.live.running$, app.filter.bypassed$]).pipe(
      map(([running, bypassed]) => running && { running, traces: filterTraces(running, bypassed) }),
      shared(),
    );

    const under$ = layout$.pipe(tap(({ surface, scale }) => drawGrid(freshContext(under, surface), scale)));
    const live$ = combineLatest([layout$, traces$, viewport.cursor$]).pipe(
      tap(([{ surface, scale }, traces, hz]) => {
        const context = freshContext(live, surface);
        drawTraces(context, scale, traces);
        if (hz !== undefined) drawCursor(context, readCursor(hz, traces, scale));
      }),
    );
    const over$ = combineLatest([layout$, filter$]).pipe(
      tap(([{ surface, scale }, filter]) => {
        over.hidden = !filter;
        const gains = filter && gainScale(filter.running, scale.frequency, surface);
        if (filter && gains) drawFilter(freshContext(over, surface), gains, filter.traces);
        setHandleScale(gains);
      }),
    );
    const label$ = combineLatest([layout$, viewport.cursor$, filter$]).pipe(
      switchMap(([{ scale }, hz, filter]) =>
        traces$.pipe(
          slowly(),
          tap((traces) =>
            setCursor(hz === undefined ? undefined : readCursor(hz, [...traces, ...(filter?.traces ?? [])], scale)),
          ),
        ),
      ),
    );
    return follow(
      merge(
        under$,
        live$,
        over$,
        label$,
        gestures(element, viewport, () => current),
      ),
    );
  }, [app]);

  return (
    <div ref={box} class={`layers plot ${stale ? "stale" : ""}`}>
      <canvas />
      <canvas class="live" role="img" aria-label="Spectrum" />
      <canvas />
      {cursor && <CursorLabel reading={cursor} />}
      {handleScale && <FilterHandles filter={app.filter} scale={handleScale} />}
    </div>
  );
}
