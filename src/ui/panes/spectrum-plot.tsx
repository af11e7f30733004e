import { useEffect, useRef, useState } from "preact/hooks";
import {
  combineLatest,
  finalize,
  map,
  merge,
  type Observable,
  of,
  filter as only,
  shareReplay,
  switchMap,
  tap,
} from "rxjs";
import { Scale } from "../../charts/scale.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { Markers } from "../analyze/markers.tsx";
import { follow, slowly, useValue } from "../controls/hooks.ts";
import { FilterHandles } from "../filter/filter-handles.tsx";
import { chainOf } from "../filter/filter-state.ts";
import { bandShape } from "../filter/filter-traces.ts";
import { gainScale } from "../filter/gain-scale.ts";
import { freshContext, surfaceOf } from "../plots/canvas.ts";
import { drawCursor, readCursor } from "../plots/cursor.tsx";
import { drawTraces, shadeTo, shadeTolerance } from "../plots/draw-traces.ts";
import { gestures } from "../plots/gestures.ts";
import { drawGrid, drawRightAxis } from "../plots/grid.ts";
import type { App } from "../window/app.ts";

const shared = <Value,>() => shareReplay<Value>({ bufferSize: 1, refCount: true });
const tidy = (value: number) => Number(value.toPrecision(3));

/** Only the middle one of its three canvases is drawn again for each spectrum. The top one has the subject, where that stands still. */
export function SpectrumPlot({ app }: { app: App }) {
  const box = useRef<HTMLDivElement>(null);
  const [scales, setScales] = useState<{ levels: Scale; gains?: Scale }>();
  const stale = useValue(app.input.stale$);
  const { peakMarkers, harmonicMarkers, workspace } = useValue(app.settings.all$);

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const [under, live, over] = element.querySelectorAll("canvas");
    const { viewport, content, filter } = app;
    const running$: Observable<RunningFilter | undefined> =
      workspace === "filter" ? filter.live.running$ : of(undefined);
    let current: { levels: Scale; gains?: Scale };
    const layout$ = combineLatest([
      viewport.view$,
      surfaceOf(element),
      running$,
      filter.history.dragging$,
      app.theme$,
    ]).pipe(
      // The axes keep their scale until a drag ends.
      only(([, , , dragging]) => !dragging || !current),
      map(([view, surface, running]) => {
        const gains = workspace === "filter" ? gainScale(running, view.frequency, surface) : undefined;
        current = { levels: new Scale(view, surface), gains };
        setScales(current);
        return { surface, ...current };
      }),
      shared(),
    );
    const cursors$ = combineLatest([viewport.cursor$, viewport.anchor$]);

    const comparison$ = app.settings.select(({ comparison }) => comparison);
    const under$ = combineLatest([layout$, content.still$, comparison$]).pipe(
      tap(([{ surface, levels, gains }, traces, comparison]) => {
        const context = freshContext(under, surface);
        drawGrid(context, gains ?? levels);
        if (gains) drawRightAxis(context, levels);
        if (workspace === "snapshots" && content.relative$.value && comparison.judged)
          shadeTolerance(context, levels, comparison);
        drawTraces(
          context,
          levels,
          traces.filter(({ style }) => style === "faint"),
        );
      }),
    );
    const live$ = combineLatest([layout$, content.live$, cursors$]).pipe(
      tap(([{ surface, levels }, traces, [hz, anchor]]) => {
        const context = freshContext(live, surface);
        drawTraces(context, levels, traces);
        if (anchor !== undefined) drawCursor(context, levels, readCursor(anchor, content.visible, levels), "warning");
        if (hz !== undefined) drawCursor(context, levels, readCursor(hz, content.visible, levels));
      }),
    );
    const over$ = combineLatest([layout$, content.still$, content.gains$, filter.hovered$, filter.live.wanted$]).pipe(
      tap(([{ surface, levels, gains }, still, curves, hovered, wanted]) => {
        const subject = still.filter(({ style }) => style !== "faint");
        over.hidden = subject.length + curves.length === 0;
        if (over.hidden) return;
        const context = freshContext(over, surface);
        drawTraces(context, levels, subject);
        if (!gains || !wanted) return;
        const band =
          wanted.shape.kind === "equalizer" && chainOf(wanted.shape, filter.channel$.value).bands[hovered ?? -1];
        const sampleRate = filter.live.running$.value?.report?.sampleRate ?? 0;
        const shapes = band && band.frequencyHz < sampleRate / 2 ? [bandShape(band, wanted.gainDb, sampleRate)] : [];
        for (const curve of curves)
          if (curve.style === "bold")
            shadeTo(context, gains, curve, wanted.shape.kind === "equalizer" ? wanted.gainDb : -400, "10");
        for (const shape of shapes) shadeTo(context, gains, shape, wanted.gainDb, "40");
        drawTraces(context, gains, [...curves, ...shapes]);
      }),
    );
    const label$ = combineLatest([layout$, cursors$, content.still$, content.gains$]).pipe(
      switchMap(([{ levels }, [hz, anchor], , curves]) => {
        const read = (at: number) => readCursor(at, [...curves, ...content.visible], levels);
        if (hz === undefined) return of(undefined);
        return content.live$.pipe(
          slowly(),
          map(() => ({ reading: read(hz), anchor: anchor === undefined ? undefined : read(anchor) })),
        );
      }),
      tap((readings) => viewport.readings$.next(readings)),
      finalize(() => viewport.readings$.next(undefined)),
    );
    const addBand = (at: { frequency: number; level: number }) => {
      const { gains } = current;
      if (!gains || at.frequency < 0 || at.frequency > 1 || at.level < 0 || at.level > 1) return false;
      const gainDb = gains.level.valueAt(at.level) - (filter.live.wanted$.value?.gainDb ?? 0);
      return filter.addBand(tidy(Math.max(10, gains.frequency.valueAt(at.frequency))), Math.round(10 * gainDb) / 10);
    };
    return follow(
      merge(
        under$,
        live$,
        over$,
        label$,
        gestures(element, viewport, () => current.levels, addBand),
      ),
    );
  }, [app, workspace]);

  return (
    <div ref={box} class={`layers plot ${stale ? "stale" : ""}`}>
      <canvas />
      <canvas class="live" role="img" aria-label="Spectrum" />
      <canvas />
      {scales && workspace === "analyze" && (peakMarkers || harmonicMarkers) && (
        <Markers app={app} scale={scales.levels} />
      )}
      {scales?.gains && <FilterHandles filter={app.filter} scale={scales.gains} />}
    </div>
  );
}
