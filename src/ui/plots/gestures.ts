/** The pointer on a plot: it moves the cursor, clicks to leave a second one, drags to pan, and zooms with the wheel. */

import { fromEvent, merge, type Observable, switchMap, takeUntil, tap } from "rxjs";
import type { Scale } from "../../charts/scale.ts";
import type { Viewport } from "../state/axes.ts";

const ZOOM_PER_PIXEL = 0.0015;
const PIXELS_PER_LINE = 30;
/** A press that moves less than this is a click. */
const CLICK_PIXELS = 3;

/** In force while it is subscribed to. A double click resets the zoom, unless `takesDoubleClick` does something else. */
export function gestures(
  element: HTMLElement,
  viewport: Viewport,
  scale: () => Scale,
  takesDoubleClick: (at: { frequency: number; level: number }) => boolean,
): Observable<unknown> {
  const on = <Name extends keyof HTMLElementEventMap>(name: Name) =>
    fromEvent<HTMLElementEventMap[Name]>(element, name, { passive: false });
  const sharesAt = ({ clientX, clientY }: MouseEvent) => {
    const { left, top } = element.getBoundingClientRect();
    return scale().sharesAt(clientX - left, clientY - top);
  };

  const point = (event: MouseEvent) => {
    const share = sharesAt(event).frequency;
    viewport.cursor$.next(share >= 0 && share <= 1 ? scale().frequency.valueAt(share) : undefined);
  };
  const turnWheel = (event: WheelEvent) => {
    event.preventDefault();
    const at = sharesAt(event);
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
    const factor = Math.exp((event.deltaY || event.deltaX) * unit * ZOOM_PER_PIXEL);
    if (event.shiftKey || at.frequency < 0) viewport.zoom("level", factor, at.level);
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
      viewport.pan("frequency", event.deltaX / element.clientWidth);
    else viewport.zoom("frequency", factor, at.frequency);
    point(event);
  };
  const drag = (down: PointerEvent) => {
    element.setPointerCapture(down.pointerId);
    const { frequency, level } = scale();
    const start = sharesAt(down);
    let moved = false;
    const ended$ = on("pointerup").pipe(tap(() => moved || viewport.toggleAnchor()));
    return on("pointermove").pipe(
      tap((move) => {
        moved ||= Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) >= CLICK_PIXELS;
        if (!moved) return;
        const now = sharesAt(move);
        // A drag that starts on one axis's labels moves only that axis.
        viewport.show({
          frequency: start.frequency < 0 ? undefined : frequency.moved(start.frequency - now.frequency),
          level: start.level < 0 ? undefined : level.moved(start.level - now.level),
        });
      }),
      takeUntil(merge(ended$, on("pointercancel"))),
    );
  };

  return merge(
    on("pointerdown").pipe(switchMap((down) => (down.button === 0 ? drag(down) : []))),
    on("pointermove").pipe(tap(point)),
    on("pointerleave").pipe(tap(() => viewport.cursor$.next(undefined))),
    on("wheel").pipe(tap(turnWheel)),
    on("dblclick").pipe(
      tap((event) => {
        viewport.anchor$.next(undefined);
        if (!takesDoubleClick(sharesAt(event))) viewport.fit();
      }),
    ),
  );
}
