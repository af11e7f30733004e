import { useEffect, useRef } from "preact/hooks";
import {
  combineLatest,
  defer,
  EMPTY,
  finalize,
  fromEvent,
  map,
  merge,
  type Observable,
  startWith,
  switchMap,
  tap,
} from "rxjs";
import { rowAcross, type Spectrogram } from "../../analysis/spectrum/spectrogram.ts";
import { Axis, UNLIMITED } from "../../charts/axis.ts";
import { formatClock, formatNumber } from "../../charts/readouts.ts";
import { MARGIN, Scale } from "../../charts/scale.ts";
import { Button } from "../controls/controls.tsx";
import { follow, useValue } from "../controls/hooks.ts";
import { freshContext, surfaceOf } from "../plots/canvas.ts";
import type { Still } from "../state/spectrograms.ts";
import type { App } from "../window/app.ts";
import { drawHeatAxes, drawStill, HeatCanvas } from "./spectrogram-canvas.ts";

/** The colours cover the plot's levels but for the lowest, where there is usually only noise. */
const COLOURED_SHARE = 5 / 6;
const PANE_MARGIN = { ...MARGIN, bottom: 8 };

/** A live picture runs down, on the spectrum's frequency axis. A whole file or series runs from left to right. */
export function SpectrogramPane({ app }: { app: App }) {
  const box = useRef<HTMLDivElement>(null);
  const still = useValue(app.pictures.still$);

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const [axes, heat] = element.querySelectorAll("canvas");
    const { pictures, viewport, settings } = app;
    const shown$ = pictures.still$.pipe(switchMap((each) => (each ? [each.spectrogram] : pictures.live$)));
    const parts$ = combineLatest([
      shown$,
      viewport.view$,
      surfaceOf(element),
      settings.select((all) => all.spectrogramSeconds),
      app.theme$,
    ]);
    const drawn$ = parts$.pipe(
      switchMap(([spectrogram, view, surface, liveSeconds]) => {
        const picture = pictures.still$.value;
        const seconds = picture ? (spectrogram?.rows.at(-1)?.toSeconds ?? 1) : liveSeconds;
        const scale = picture
          ? new Scale({ frequency: new Axis({ from: 0, to: seconds }, UNLIMITED), level: view.frequency }, surface)
          : new Scale(
              { frequency: view.frequency, level: new Axis({ from: -seconds, to: 0 }, UNLIMITED) },
              surface,
              PANE_MARGIN,
            );
        const colours = view.absolute.zoomed(COLOURED_SHARE, 1);
        drawHeatAxes(freshContext(axes, surface), scale, colours, picture !== undefined);
        heat.hidden = !spectrogram;
        if (!spectrogram) return EMPTY;
        const pointing$ = pointing(app, element, spectrogram, scale, picture);
        if (picture) {
          drawStill(heat, spectrogram, scale, colours);
          return pointing$;
        }
        const canvas = new HeatCanvas(heat, spectrogram, scale, colours);
        return merge(
          pictures.added$.pipe(
            startWith(spectrogram.rows),
            tap((rows) => canvas.addLive(rows, seconds)),
          ),
          pointing$,
        );
      }),
    );
    return follow(drawn$);
  }, [app]);

  return (
    <div ref={box} class="layers pane">
      <canvas />
      <canvas role="img" aria-label="Spectrogram" />
      <i class="moment" hidden />
      {still && (
        <div class="caption-box">
          {still.title}
          {still.share < 1 && `, ${Math.floor(100 * still.share)} %`}
          <Button label="Close the picture" icon="close" look="quiet" onClick={() => app.pictures.close()} />
        </div>
      )}
    </div>
  );
}

/** While the picture stands still, the plot shows the spectrum of the moment under the pointer, or of the one that the keys reach. */
function pointing(
  { pictures, viewport, input }: App,
  element: HTMLElement,
  { rows, ...rest }: Spectrogram,
  scale: Scale,
  still?: Still,
): Observable<unknown> {
  const line = element.querySelector(".moment") as HTMLElement;
  const [time, frequency] = still ? [scale.frequency, scale.level] : [scale.level, scale.frequency];
  const lineSeconds = (time.range.to - time.range.from) / (still ? scale.width : scale.height);
  // A live picture moves by whole lines.
  const origin = () => (still ? 0 : (Math.floor((rows.at(-1)?.toSeconds ?? 0) / lineSeconds) + 1) * lineSeconds);
  let share: number | undefined;
  /** A moment that was clicked stays after the pointer has left, so that it can be saved. */
  let clicked: number | undefined;
  const secondsAt = (at: number) => origin() + time.valueAt(at);
  const pointAt = (at: number | undefined) => {
    share = at === undefined ? undefined : Math.max(0, Math.min(1, at));
    const seconds = share === undefined || !(still || input.frozen$.value) ? undefined : secondsAt(share);
    // A line of pixels shows the highest of all its rows, and so does its spectrum.
    const row =
      seconds === undefined ? undefined : rowAcross(rows, seconds - lineSeconds / 2, seconds + lineSeconds / 2);
    line.hidden = !row;
    const { left, top, bottom, width, height, ratio } = scale;
    const box = still
      ? { left: left + (share ?? 0) * width, top, width: ratio, height }
      : { left, top: bottom - (share ?? 0) * height, width, height: ratio };
    for (const [side, pixels] of Object.entries(box)) line.style.setProperty(side, `${pixels / ratio}px`);
    const shown = pictures.moment$.value?.row;
    if (row?.fromSeconds === shown?.fromSeconds && row?.toSeconds === shown?.toSeconds) return;
    const middle = row ? (row.fromSeconds + row.toSeconds) / 2 - origin() : 0;
    pictures.moment$.next(
      row && { ...rest, row, name: `At ${middle >= 600 ? formatClock(middle) : `${formatNumber(middle, 2)} s`}` },
    );
  };
  const on = (name: string) =>
    fromEvent<PointerEvent>(element, name).pipe(
      map(({ clientX, clientY, target }) => {
        const { left, top } = element.getBoundingClientRect();
        const { frequency: across, level: up } = scale.sharesAt(clientX - left, clientY - top);
        return {
          when: still ? across : up,
          pitch: still ? up : across,
          onPicture: target instanceof HTMLCanvasElement,
        };
      }),
    );
  const cursorAt = (at: number) => viewport.cursor$.next(at >= 0 && at <= 1 ? frequency.valueAt(at) : undefined);
  return defer(() =>
    merge(
      on("pointermove").pipe(
        tap(({ pitch }) => cursorAt(pitch)),
        tap(({ when }) => pointAt(when)),
      ),
      on("pointerleave").pipe(
        tap(() => cursorAt(-1)),
        tap(() => pointAt(clicked)),
      ),
      on("click").pipe(
        tap(({ when, onPicture }) => {
          if (!onPicture) return;
          if (!still) input.frozen$.next(true);
          clicked = when;
          pointAt(when);
          still?.pick?.(secondsAt(when));
        }),
      ),
      pictures.moment$.pipe(
        tap((moment) => {
          if (moment) return;
          clicked = undefined;
          line.hidden = true;
        }),
      ),
      pictures.steps$.pipe(tap((step) => pointAt(still ? (share ?? 0) - step : (share ?? 1) + step))),
      input.frozen$.pipe(tap((frozen) => frozen || still || pointAt(undefined))),
    ),
  ).pipe(finalize(() => pointAt(undefined)));
}
