import { useEffect, useRef, useState } from "preact/hooks";
import { combineLatest, distinctUntilChanged, map, Observable, timer } from "rxjs";
import type { Scale, Surface } from "../../charts/scale.ts";
import { subscribeTo } from "../controls/hooks.ts";

/** The pixel ratio is polled, because not every change of it fires an event. */
const RATIO_POLL_MS = 500;

/** Emits the element's exact size in device pixels: at once, and after each resize, zoom, change of screen or of theme. */
export function observeSurface(element: Element): Observable<Surface> {
  return new Observable((subscriber) => {
    const observer = new ResizeObserver(([{ contentRect, devicePixelContentBoxSize }]) => {
      const pixelRatio = devicePixelRatio;
      const exact = devicePixelContentBoxSize?.[0];
      // The device pixel box accounts for snapping to whole pixels, but it is wrong on an emulated screen.
      const pixels = (css: number, snapped = 0) =>
        Math.abs(snapped - css * pixelRatio) <= 1 ? snapped : Math.round(css * pixelRatio);
      const width = pixels(contentRect.width, exact?.inlineSize);
      subscriber.next({ width, height: pixels(contentRect.height, exact?.blockSize), pixelRatio });
    });
    const measureAgain = () => {
      observer.disconnect();
      observer.observe(element);
    };
    const ratios = timer(0, RATIO_POLL_MS)
      .pipe(
        map(() => devicePixelRatio),
        distinctUntilChanged(),
      )
      .subscribe(measureAgain);
    const themes = new MutationObserver(measureAgain);
    themes.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    return () => {
      themes.disconnect();
      ratios.unsubscribe();
      observer.disconnect();
    };
  });
}

/** Resizes and clears a canvas, and returns its context, which draws in device pixels. */
export function clearedContext(
  canvas: HTMLCanvasElement,
  { width, height, pixelRatio }: Surface,
): CanvasRenderingContext2D {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.reset();
  context.font = `${11 * pixelRatio}px Inter, system-ui, sans-serif`;
  context.textBaseline = "middle";
  return context;
}

/** Returns the ref for a canvas that is cleared and redrawn for each value, and whenever its size changes. */
export function useCanvas<Value>(
  values: () => Observable<Value>,
  draw: (context: CanvasRenderingContext2D, surface: Surface, value: Value) => void,
  inputs: readonly unknown[],
) {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    return subscribeTo(combineLatest([observeSurface(canvas), values()]), ([surface, value]) =>
      draw(clearedContext(canvas, surface), surface, value),
    );
  }, inputs);
  return ref;
}

/** Returns the ref for an element that holds canvases, and that element's size once it is known. */
export function useSurface() {
  const ref = useRef<HTMLDivElement>(null);
  const [surface, setSurface] = useState<Surface>();
  useEffect(() => subscribeTo(observeSurface(ref.current as Element), setSurface), []);
  return [ref, surface] as const;
}

/** Returns a line width of whole device pixels, up to one CSS pixel. Such a line is far faster to draw than a wider one. */
export const hairlineWidth = ({ pixelRatio }: Pick<Surface, "pixelRatio">): number =>
  Math.max(1, Math.floor(pixelRatio));

/** Runs `draw` with the context clipped to the plot area. Peaks may extend into the margin above that area. */
export function clipToPlot(context: CanvasRenderingContext2D, { left, width, bottom }: Scale, draw: () => void): void {
  context.save();
  context.beginPath();
  context.rect(left, 0, width, bottom);
  context.clip();
  draw();
  context.restore();
}

const colourCache = new Map<string, string>();

/** Returns a colour as #rrggbbaa. `name` is one of the theme's CSS variables without its dashes, or a colour as #rrggbb. */
export function colour(name: string, opacity = 1): string {
  const root = document.documentElement;
  const key = `${root.dataset.theme} ${name}`;
  const rgb = colourCache.get(key) ?? (name[0] === "#" ? name : getComputedStyle(root).getPropertyValue(`--${name}`));
  colourCache.set(key, rgb);
  const alpha = Math.round(255 * opacity).toString(16);
  return rgb.replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3") + alpha.padStart(2, "0");
}
