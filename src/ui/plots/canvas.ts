import { useEffect, useRef, useState } from "preact/hooks";
import { combineLatest, distinctUntilChanged, map, Observable, timer } from "rxjs";
import type { Surface } from "../../charts/scale.ts";
import { follow } from "../controls/hooks.ts";

/** Not every change of the pixel ratio fires an event. */
const RATIO_POLL_MS = 500;

/** The element's exact size in device pixels, now and after each resize, zoom, move to another screen or change of theme. */
export function surfaceOf(element: Element): Observable<Surface> {
  return new Observable((subscriber) => {
    const observer = new ResizeObserver(([{ contentRect, devicePixelContentBoxSize }]) => {
      const ratio = devicePixelRatio;
      const exact = devicePixelContentBoxSize?.[0];
      // The exact box knows how the edges were snapped, but not of an emulated screen.
      const pixels = (css: number, snapped = 0) =>
        Math.abs(snapped - css * ratio) <= 1 ? snapped : Math.round(css * ratio);
      const width = pixels(contentRect.width, exact?.inlineSize);
      subscriber.next({ width, height: pixels(contentRect.height, exact?.blockSize), ratio });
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

/** A cleared context of that size, which draws in device pixels. */
export function freshContext(canvas: HTMLCanvasElement, { width, height, ratio }: Surface): CanvasRenderingContext2D {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.reset();
  context.font = `${11 * ratio}px Inter, system-ui, sans-serif`;
  context.textBaseline = "middle";
  return context;
}

/** The ref of a canvas that is drawn afresh for each value, and at each change of its size. */
export function useCanvas<Value>(
  values: () => Observable<Value>,
  draw: (context: CanvasRenderingContext2D, surface: Surface, value: Value) => void,
  inputs: readonly unknown[],
) {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    return follow(combineLatest([surfaceOf(canvas), values()]), ([surface, value]) =>
      draw(freshContext(canvas, surface), surface, value),
    );
  }, inputs);
  return ref;
}

/** Returns the ref for an element that holds canvases, and that element's size once it is known. */
export function useSurface() {
  const ref = useRef<HTMLDivElement>(null);
  const [surface, setSurface] = useState<Surface>();
  useEffect(() => follow(surfaceOf(ref.current as Element), setSurface), []);
  return [ref, surface] as const;
}

const colours = new Map<string, string>();

/** One of the theme's CSS variables, by its name without the dashes, as #rrggbb. */
export function colour(name: string): string {
  const root = document.documentElement;
  const key = `${root.dataset.theme} ${name}`;
  const value =
    colours.get(key) ??
    getComputedStyle(root)
      .getPropertyValue(`--${name}`)
      .replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");
  colours.set(key, value);
  return value;
}
