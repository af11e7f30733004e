import { useEffect, useMemo } from "preact/hooks";
import { distinctUntilChanged, EMPTY, map, of, switchMap, tap } from "rxjs";
import { Axis, type Range } from "../../charts/axis.ts";
import { MARGIN, Scale } from "../../charts/scale.ts";
import { CloseButton } from "../controls/controls.tsx";
import { subscribeTo, useValue } from "../controls/hooks.ts";
import { clearedContext, useSurface } from "../plots/canvas.ts";
import { positionOf } from "../plots/gestures.ts";
import type { SharedState } from "../state/shared-state.ts";
import { endSecondsOf } from "../state/spectrograms.ts";
import { drawFullSpectrogram, drawSpectrogramAxes, SpectrogramCanvas } from "./spectrogram-canvas.ts";

/** The colours cover this much of the level axis, from the top. Below that there is usually only noise. */
const COLOURED_FRACTION = 5 / 6;
const LIVE_MARGIN = { ...MARGIN, bottom: 8 };

/** A live spectrogram runs down, on the spectrum's frequency axis. A whole file or series runs from left to right. */
export function SpectrogramPane({ view, settings }: Pick<SharedState, "view" | "settings">) {
  const [box, surface] = useSurface();
  const fullSpectrogram = useValue(view.fullSpectrogram$);
  const moment = useValue(view.moment$);
  const axes = useValue(view.axes.current$);
  const { spectrogramSeconds } = useValue(settings.all$);
  const seconds = fullSpectrogram ? endSecondsOf(fullSpectrogram.spectrogram?.rows) || 1 : spectrogramSeconds;
  const time = new Axis(fullSpectrogram ? { from: 0, to: seconds } : { from: -seconds, to: 0 });
  const scale = useMemo(() => {
    if (surface && fullSpectrogram) return new Scale(time, axes.frequency, surface);
    return surface && new Scale(axes.frequency, time, surface, LIVE_MARGIN);
  }, [surface, fullSpectrogram, axes, seconds]);

  useEffect(() => {
    if (!surface || !scale) return;
    const [axesCanvas, heat] = (box.current as HTMLElement).querySelectorAll("canvas");
    const spectrogram$ = fullSpectrogram
      ? of(fullSpectrogram.spectrogram)
      : view.shown$.pipe(map(({ spectrogram }) => spectrogram));
    const drawn$ = spectrogram$.pipe(
      distinctUntilChanged((a, b) => a?.settings === b?.settings),
      switchMap((spectrogram) => {
        const colours = view.axes.levelAxis(spectrogram?.settings).zoomed(COLOURED_FRACTION, 1);
        drawSpectrogramAxes(clearedContext(axesCanvas, surface), scale, colours, fullSpectrogram !== undefined);
        heat.hidden = !spectrogram;
        if (spectrogram && fullSpectrogram) drawFullSpectrogram(heat, spectrogram, scale, colours);
        if (!spectrogram || fullSpectrogram) return EMPTY;
        const canvas = new SpectrogramCanvas(heat, spectrogram, scale, colours);
        return spectrogram$.pipe(tap((latest) => canvas.addLive(latest?.rows ?? [], seconds)));
      }),
    );
    return subscribeTo(drawn$);
  }, [scale]);

  const lineSeconds = seconds / ((fullSpectrogram ? scale?.width : scale?.height) ?? 1);
  // A live spectrogram moves by whole lines of pixels.
  const originSeconds = () =>
    fullSpectrogram
      ? 0
      : (Math.floor(endSecondsOf(view.shown$.value.spectrogram?.rows) / lineSeconds) + 1) * lineSeconds;
  /** Moves the cursor, and returns the time range of the line of pixels under the pointer. */
  const point = (event: MouseEvent, { pixelRatio, width, height }: Scale): Range => {
    const { x, y } = positionOf(event, scale as Scale);
    view.pointAt(fullSpectrogram ? y : x, pixelRatio / (fullSpectrogram ? height : width));
    const middle = originSeconds() + time.valueAt(Math.max(0, Math.min(1, fullSpectrogram ? x : y)));
    return { from: middle - lineSeconds / 2, to: middle + lineSeconds / 2 };
  };
  const handlers = scale && {
    onPointerMove: (event: PointerEvent) => view.hoverMoment(point(event, scale)),
    onPointerLeave: () => {
      view.cursor$.next(undefined);
      view.hoverMoment(undefined);
    },
    onClick: (event: MouseEvent) => event.target instanceof HTMLCanvasElement && view.pinMoment(point(event, scale)),
  };
  return (
    <div ref={box} class="layers pane" {...handlers}>
      <canvas />
      <canvas role="img" aria-label="Spectrogram" />
      {scale && moment && (
        <i class="moment" style={lineAt(scale, moment.seconds - originSeconds(), fullSpectrogram !== undefined)} />
      )}
      {fullSpectrogram && (
        <div class="caption-box">
          {fullSpectrogram.title}
          {fullSpectrogram.progress < 1 && `, ${Math.floor(100 * fullSpectrogram.progress)} %`}
          <CloseButton label="Close the picture" onClick={() => view.closeFullSpectrogram()} />
        </div>
      )}
    </div>
  );
}

/** Returns the CSS box of the line that marks a time. */
function lineAt(scale: Scale, seconds: number, isVertical: boolean) {
  const { left, top, width, height, pixelRatio } = scale;
  const box = isVertical
    ? { left: scale.x(seconds), top, width: pixelRatio, height }
    : { left, top: scale.y(seconds), width, height: pixelRatio };
  return Object.fromEntries(Object.entries(box).map(([side, pixels]) => [side, `${pixels / pixelRatio}px`]));
}
