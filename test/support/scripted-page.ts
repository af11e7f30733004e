/** A DOM with no browser. It has no layout and paints nothing, so every plot has the same size. */

import { Window } from "happy-dom";
import { vi } from "vitest";

/** The size of every canvas, in CSS pixels. It is low, because the page still calculates each spectrogram's pixels. */
export const PLOT = { width: 682, height: 74 };

const DOM_GLOBALS = "document Element HTMLElement HTMLCanvasElement MutationObserver WheelEvent location".split(" ");

/** Stands in for a drawing context, a path or a gradient. It accepts every call and every property. */
const blank = () => new Proxy({}, { get: (target, name) => target[name] ?? ignore });
const ignore = () => NOTHING;
const NOTHING = blank();

/** Creates an empty page, and makes it the one that the globals refer to. */
export function openPage() {
  const window = new Window({ url: "http://127.0.0.1/" });
  window.HTMLCanvasElement.prototype.getContext = blank;
  const globals = {
    ...Object.fromEntries(DOM_GLOBALS.map((name) => [name, window[name]])),
    window,
    addEventListener: window.addEventListener.bind(window),
    navigator: { userAgent: "" },
    devicePixelRatio: 1,
    matchMedia: window.matchMedia.bind(window),
    getComputedStyle: () => ({ getPropertyValue: () => "#000000" }),
    requestAnimationFrame: (run) => setTimeout(run),
    cancelAnimationFrame: (timer) => clearTimeout(timer),
    AudioContext: class {},
    Path2D: new Proxy(class {}, { construct: () => NOTHING }),
    ImageData: class {
      constructor(...args) {
        const [width, height] = args.filter(Number.isFinite);
        Object.assign(this, { width, height, data: height ? new Uint8ClampedArray(4 * width * height) : args[0] });
      }
    },
    IntersectionObserver: class {
      observe() {}
      disconnect() {}
    },
    ResizeObserver: class {
      constructor(report) {
        this.observe = () => report([{ contentRect: PLOT }]);
      }
      disconnect() {}
    },
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  return window;
}
