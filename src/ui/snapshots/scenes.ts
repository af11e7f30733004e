/** The two ways in which snapshots appear on the plot: beside the live input, or as a difference. */

import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { liveTraces, momentTrace } from "../state/live-traces.ts";
import type { Scene } from "../state/plot-content.ts";
import { type DisplaySettings, mainTracesFirst, type StyledTrace } from "../state/trace.ts";
import type { ComparedOverlays } from "./library.ts";
import {
  differenceTraces,
  liveSide,
  mismatchWarning,
  type Overlay,
  overlaySide,
  overlayTraces,
  overlayWarnings,
} from "./overlays.ts";

export const faint = (trace: StyledTrace): StyledTrace => ({ ...trace, style: "faint" });

/** Draws the snapshots beside the live traces. All of them but `mainOverlay` are faint. */
export function overlayScene(display: DisplaySettings, overlays: readonly Overlay[], mainOverlay?: Overlay): Scene {
  const sides = overlays.map((overlay) => overlaySide(overlay, display));
  const traces = overlays.flatMap((overlay) =>
    overlayTraces(overlay, display).map((trace) => (overlay === mainOverlay ? trace : faint(trace))),
  );
  return {
    staticTraces: mainTracesFirst(traces),
    live: (spectra) => liveTraces(spectra, display),
    moment: (moment) => momentTrace(moment, display),
    warnings: (spectra) => {
      const [first, ...others] = spectra && sides.length > 0 ? [liveSide(spectra, display), ...sides] : sides;
      return [
        ...others.flatMap((other) => mismatchWarning(first, other, display, false) ?? []),
        ...overlays.flatMap(overlayWarnings),
      ];
    },
  };
}

/** Returns the two sides of a difference, or undefined if it needs the live input and there is no spectrum. */
export function sidesOf(
  { compared, reference }: ComparedOverlays,
  display: DisplaySettings,
  spectra: Spectra | undefined,
) {
  const side = compared ? overlaySide(compared, display) : spectra && liveSide(spectra, display);
  return side && ([side, overlaySide(reference, display)] as const);
}

/** Draws a snapshot, or the live input, minus the reference. */
export function differenceScene(display: DisplaySettings, overlays: readonly Overlay[], pair: ComparedOverlays): Scene {
  const reference = overlaySide(pair.reference, display);
  const compared = pair.compared && overlaySide(pair.compared, display);
  return {
    relative: true,
    staticTraces: compared && differenceTraces(compared, reference, display),
    live: compared ? undefined : (spectra) => differenceTraces(liveSide(spectra, display), reference, display),
    warnings: (spectra) => {
      const side = compared ?? (spectra && liveSide(spectra, display));
      const warning = side && mismatchWarning(side, reference, display, true);
      return [...(warning ? [warning] : []), ...overlays.flatMap(overlayWarnings)];
    },
  };
}
