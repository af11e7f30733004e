import { useEffect, useRef, useState } from "preact/hooks";
import { combineLatest, map, merge, shareReplay, switchMap, tap } from "rxjs";
import type { App } from "../app.ts";
import { follow, slowly, useValue } from "../hooks.ts";
import { liveTraces } from "../live-traces.ts";
import { freshContext, surfaceOf } from "./canvas.ts";
import { CursorLabel, type CursorReading, drawCursor, readCursor } from "./cursor.tsx";
import { gestures } from "./gestures.ts";
import { drawGrid } from "./grid.ts";
import { Scale } from "./scale.ts";
import { drawTraces } from "./trace.ts";

/** Two canvases: one for what stands still, and one that is drawn for each spectrum. */
export function SpectrumPlot({ app }: { app: App }) {
  const box = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<CursorReading>();
  const stale = useValue(app.stale$);

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const [still, live] = element.querySelectorAll("canvas");
    const { viewport } = app;
    let current: Scale;
    const layout$ = combineLatest([viewport.view$, surfaceOf(element), app.theme$]).pipe(
      map(([view, surface]) => {
        current = new Scale(view, surface);
        return { surface, scale: current };
      }),
      shareReplay({ bufferSize: 1, refCount: true }),
    );
    const traces$ = app.spectrum$.pipe(map(liveTraces));

    const still$ = layout$.pipe(tap(({ surface, scale }) => drawGrid(freshContext(still, surface), scale)));
    const live$ = combineLatest([layout$, traces$, viewport.cursor$]).pipe(
      tap(([{ surface, scale }, traces, hz]) => {
        const context = freshContext(live, surface);
        drawTraces(context, scale, traces);
        if (hz !== undefined) drawCursor(context, readCursor(hz, traces, scale));
      }),
    );
    const label$ = combineLatest([layout$, viewport.cursor$]).pipe(
      switchMap(([{ scale }, hz]) =>
        traces$.pipe(
          slowly(),
          tap((traces) => setCursor(hz === undefined ? undefined : readCursor(hz, traces, scale))),
        ),
      ),
    );
    return follow(
      merge(
        still$,
        live$,
        label$,
        gestures(element, viewport, () => current),
      ),
    );
  }, [app]);

  return (
    <div ref={box} class={`layers plot ${stale ? "stale" : ""}`}>
      <canvas />
      <canvas class="live" role="img" aria-label="Spectrum" />
      {cursor && <CursorLabel reading={cursor} />}
    </div>
  );
}
