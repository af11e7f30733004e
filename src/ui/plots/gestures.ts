/** On a plot, the pointer moves the cursor, a click leaves a second cursor, a drag pans, and the wheel zooms. */

import { useRef } from "preact/hooks";
import type { Scale } from "../../charts/scale.ts";
import type { PlotAxes } from "../state/axes.ts";
import type { ViewState } from "../state/view-state.ts";

const ZOOM_PER_PIXEL = 0.0015;
const PIXELS_PER_LINE = 30;
/** A press that moves by fewer pixels than this is a click. */
const CLICK_PIXELS = 3;

/** Returns the position of a mouse event as fractions of the two axes. The handler must be on the plot's element. */
export function positionOf(event: MouseEvent, scale: Scale) {
  return scale.fractionsAt(event, (event.currentTarget as Element).getBoundingClientRect());
}

/** Returns the event handlers for a plot's element. A double click resets the zoom, unless `onDoubleClick` handles it. */
export function useGestures(
  view: ViewState,
  scale: Scale | undefined,
  onDoubleClick?: (hz: number, db: number) => boolean,
) {
  const drag = useRef<{ down: PointerEvent; start: ReturnType<typeof positionOf>; axes: PlotAxes; moved?: boolean }>(
    null,
  );
  if (!scale) return {};
  const { axes } = view;
  const point = (event: MouseEvent) => view.pointAt(positionOf(event, scale).x, scale.pixelRatio / scale.width);
  return {
    onPointerDown(down: PointerEvent) {
      if (down.button !== 0) return;
      (down.currentTarget as Element).setPointerCapture(down.pointerId);
      drag.current = { down, start: positionOf(down, scale), axes: axes.current$.value };
    },
    onPointerMove(event: PointerEvent) {
      if (drag.current) {
        const { down, start, axes: before } = drag.current;
        const now = positionOf(event, scale);
        drag.current.moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) >= CLICK_PIXELS;
        // A drag that starts on the labels of one axis moves only that axis.
        const frequency = start.x < 0 ? undefined : before.frequency.panned(start.x - now.x);
        const level = start.y < 0 ? undefined : before.level.panned(start.y - now.y);
        if (drag.current.moved) axes.show({ frequency, level });
      }
      point(event);
    },
    onPointerUp: () => drag.current && !drag.current.moved && view.toggleAnchor(),
    onLostPointerCapture() {
      drag.current = null;
    },
    onPointerLeave: () => view.cursor$.next(undefined),
    onWheel(event: WheelEvent) {
      event.preventDefault();
      const at = positionOf(event, scale);
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
      const factor = Math.exp((event.deltaY || event.deltaX) * unit * ZOOM_PER_PIXEL);
      if (event.shiftKey || at.x < 0) axes.zoom("level", factor, at.y);
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
        axes.pan("frequency", (event.deltaX * scale.pixelRatio) / scale.width);
      else axes.zoom("frequency", factor, at.x);
      point(event);
    },
    onDblClick(event: MouseEvent) {
      const { x, y } = positionOf(event, scale);
      const inside = Math.min(x, y) >= 0 && Math.max(x, y) <= 1;
      view.anchor$.next(undefined);
      if (!(inside && onDoubleClick?.(scale.xAxis.valueAt(x), scale.yAxis.valueAt(y)))) axes.fit();
    },
  };
}
