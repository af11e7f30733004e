import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { combineLatest } from "rxjs";
import { Axis, type Range } from "../../charts/axis.ts";
import { Scale } from "../../charts/scale.ts";
import { subscribeTo, useValue } from "../controls/hooks.ts";
import { clearedContext, useSurface } from "../plots/canvas.ts";
import { drawCursor } from "../plots/cursor.tsx";
import { drawTraces } from "../plots/draw-traces.ts";
import { useGestures } from "../plots/gestures.ts";
import { drawGrid, drawRightAxis } from "../plots/grid.ts";
import { readCursor } from "../state/cursor.ts";
import type { SharedState } from "../state/shared-state.ts";

type Draw = (context: CanvasRenderingContext2D, scale: Scale) => void;

interface SpectrumPlotProps extends Pick<SharedState, "view" | "plot"> {
  /** If given, the grid and the callbacks below use this gain axis, and the level axis moves to the right. */
  gainRange?: Range;
  /** Draws over the grid, under the traces. */
  drawUnder?: Draw;
  drawOver?: Draw;
  /** Returns whether it has handled the double click. If it has not, the zoom is reset. */
  onDoubleClick?(hz: number, db: number): boolean;
  /** Returns the elements that lie over the plot, such as markers or handles. */
  children?(scale: Scale): ComponentChildren;
}

/**
 * The plot has three canvases, and only the middle one is drawn again for each spectrum. The bottom one has the grid
 * and the faint traces. The top one has the main trace, if that is static.
 */
export function SpectrumPlot({
  view,
  plot,
  gainRange,
  drawUnder,
  drawOver,
  onDoubleClick,
  children,
}: SpectrumPlotProps) {
  const [box, surface] = useSurface();
  const axes = useValue(view.axes.current$);
  const staticTraces = useValue(plot.staticTraces$);
  const levelScale = useMemo(() => surface && new Scale(axes.frequency, axes.level, surface), [axes, surface]);
  const scale = useMemo(
    () => (surface && gainRange ? new Scale(axes.frequency, new Axis(gainRange), surface) : levelScale),
    [levelScale, gainRange],
  );
  const canvas = (layer: number) => box.current?.children[layer] as HTMLCanvasElement;

  useLayoutEffect(() => {
    if (!surface || !levelScale || !scale) return;
    const under = clearedContext(canvas(0), surface);
    drawGrid(under, scale);
    if (gainRange) drawRightAxis(under, levelScale);
    drawUnder?.(under, scale);
    const faint = staticTraces.filter(({ style }) => style === "faint");
    drawTraces(under, levelScale, faint);
    const mainTraces = staticTraces.filter(({ style }) => style !== "faint");
    canvas(2).hidden = mainTraces.length === 0 && !drawOver;
    if (canvas(2).hidden) return;
    const over = clearedContext(canvas(2), surface);
    drawTraces(over, levelScale, mainTraces);
    drawOver?.(over, scale);
  });

  useLayoutEffect(() => {
    if (!surface || !levelScale) return;
    return subscribeTo(combineLatest([plot.live$, view.cursor$, view.anchor$]), ([traces, cursor, anchor]) => {
      const context = clearedContext(canvas(1), surface);
      drawTraces(context, levelScale, traces);
      if (anchor) drawCursor(context, levelScale, readCursor(anchor, plot.visible), "warning");
      if (cursor) drawCursor(context, levelScale, readCursor(cursor, plot.visible));
    });
  }, [levelScale, staticTraces]);

  const gestures = useGestures(view, scale, onDoubleClick);
  return (
    <div ref={box} class={`layers plot ${useValue(view.mode$) === "stale" ? "stale" : ""}`} {...gestures}>
      <canvas />
      <canvas class="live" role="img" aria-label="Spectrum" />
      <canvas />
      {scale && children?.(scale)}
    </div>
  );
}
