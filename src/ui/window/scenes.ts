import { combineLatest, distinctUntilChanged, map, type Observable, switchMap } from "rxjs";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { type Settings, type Workspace, workspaceOf } from "../../formats/settings.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import type { FilterState } from "../filter/filter-state.ts";
import type { LibraryState } from "../snapshots/library.ts";
import { differenceScene, faint, overlayScene } from "../snapshots/scenes.ts";
import { beforeAndAfter, liveTraces } from "../state/live-traces.ts";
import type { Scene } from "../state/plot-content.ts";
import type { SettingsState } from "../state/settings.ts";
import { displayOf, type StyledTrace } from "../state/trace.ts";

/**
 * Emits what the open workspace puts on the plot. `responses$` gives the traces of Measure. Snapshots are drawn on the
 * scale that the live spectra were measured on, so that the two compare.
 */
export function workspaceScenes(
  settings: SettingsState,
  library: LibraryState,
  filter: FilterState,
  responses$: Observable<readonly StyledTrace[]>,
  measuredScale$: Observable<Settings["scale"] | undefined>,
): Observable<Scene> {
  const display$ = combineLatest([settings.select(displayOf), measuredScale$]).pipe(
    map(([display, scale = display.scale]) => ({ ...display, scale })),
    distinctUntilChanged(deepEqual),
  );
  const { overlays$, compared$, chosen$ } = library;
  const scenes: Record<Workspace, Observable<Scene>> = {
    analyze: combineLatest([display$, overlays$], (display, overlays) => overlayScene(display, overlays)),
    filter: combineLatest(
      [display$, filter.traces$],
      (display, gains): Scene => ({ gains, live: (spectra) => beforeAndAfter(spectra, display) }),
    ),
    snapshots: combineLatest([display$, overlays$, compared$, chosen$], (display, overlays, pair, chosenId): Scene => {
      if (pair) return differenceScene(display, overlays, pair);
      const mainOverlay = overlays.find(({ id }) => id === chosenId) ?? overlays.at(-1);
      const live = (spectra: Spectra) => {
        const traces = liveTraces({ ...spectra, filtered: undefined }, { ...display, peakHold: false });
        return mainOverlay ? traces.map(faint) : traces;
      };
      return { ...overlayScene(display, overlays, mainOverlay), live };
    }),
    measure: responses$.pipe(map((staticTraces) => ({ relative: true, staticTraces }))),
  };
  return settings.select(workspaceOf).pipe(switchMap((workspace) => scenes[workspace]));
}
