import { type BehaviorSubject, combineLatest, map, type Observable, of, switchMap } from "rxjs";
import { unitOf } from "../../analysis/corrections.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { workspaceOf } from "../../formats/settings.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { derive } from "./derive.ts";
import type { SettingsState } from "./settings.ts";
import type { Moment } from "./spectrograms.ts";
import { mainTracesFirst, type StyledTrace, type TraceStyle } from "./trace.ts";
import type { ViewState } from "./view-state.ts";

/** What a workspace puts on the plot. Each workspace has one main trace, and draws everything else faint. */
export interface Scene {
  /** Whether the plot shows gains rather than levels. */
  readonly relative?: boolean;
  /** The traces that do not change with each spectrum. */
  readonly staticTraces?: readonly StyledTrace[];
  /** The traces on the filter's own gain axis. */
  readonly gains?: readonly StyledTrace[];
  live?(spectra: Spectra): StyledTrace[];
  /** Returns the trace that replaces the live ones while a moment is shown. */
  moment?(moment: Moment): StyledTrace;
  /** Returns the reasons why the plot could mislead. */
  warnings?(spectra: Spectra | undefined): string[];
}

export type LegendEntry = TraceStyle & { readonly hidden: boolean };

const NO_TRACES: readonly StyledTrace[] = [];

/** The traces of the open workspace's scene, without those that the user has hidden. */
export class PlotContent {
  readonly scene$: BehaviorSubject<Scene>;
  readonly live$: BehaviorSubject<readonly StyledTrace[]>;
  readonly staticTraces$: BehaviorSubject<readonly StyledTrace[]>;
  readonly gains$: BehaviorSubject<readonly StyledTrace[]>;
  /** Every trace, hidden or not, with the main trace first. */
  readonly legend$: BehaviorSubject<LegendEntry[]>;
  /** The names of the hidden traces. Opening another workspace shows them all again. */
  readonly #hidden$: ViewState["hiddenTraces$"];
  readonly #settings: SettingsState;

  constructor(
    scene$: BehaviorSubject<Scene>,
    view: Pick<ViewState, "spectra$" | "moment$" | "hiddenTraces$">,
    settings: SettingsState,
  ) {
    this.scene$ = scene$;
    this.#settings = settings;
    this.#hidden$ = view.hiddenTraces$;
    settings.select(workspaceOf).subscribe(() => this.#hidden$.next([]));
    const live$ = derive(
      combineLatest([scene$, view.moment$]).pipe(
        switchMap(
          ([scene, moment]): Observable<readonly StyledTrace[]> =>
            moment && scene.moment
              ? of([scene.moment(moment)])
              : view.spectra$.pipe(map((spectra) => (spectra && scene.live?.(spectra)) ?? NO_TRACES)),
        ),
      ),
    );
    const [staticTraces$, gains$] = (["staticTraces", "gains"] as const).map((layer) =>
      derive(scene$.pipe(map((scene) => scene[layer] ?? NO_TRACES))),
    );
    [this.live$, this.staticTraces$, this.gains$] = [live$, staticTraces$, gains$].map((traces$) =>
      derive<readonly StyledTrace[]>(
        combineLatest([traces$, this.#hidden$], (traces, hidden) =>
          traces.filter(({ name }) => !hidden.includes(name)),
        ),
      ),
    );
    const legendOf = (traces: StyledTrace[], hidden: readonly string[]) =>
      mainTracesFirst(traces).map(({ name, colour, unit, style }) => ({
        name,
        colour,
        unit,
        style,
        hidden: hidden.includes(name),
      }));
    this.legend$ = derive(
      combineLatest([this.#hidden$, gains$, live$, staticTraces$], (hidden, ...layers) =>
        legendOf(layers.flat(), hidden),
      ),
      deepEqual,
    );
  }

  /** The unit of the main trace, as it was measured. */
  get unit(): string {
    return this.legend$.value[0]?.unit ?? (this.scene$.value.relative ? "dB" : unitOf(this.#settings.value.scale));
  }

  /** The visible traces on the level axis. */
  get visible(): StyledTrace[] {
    return mainTracesFirst([...this.live$.value, ...this.staticTraces$.value]);
  }

  isHidden(name: string): boolean {
    return this.#hidden$.value.includes(name);
  }

  toggle(name: string): void {
    const hidden = this.#hidden$.value;
    this.#hidden$.next(hidden.includes(name) ? hidden.filter((each) => each !== name) : [...hidden, name]);
  }

  /** Hides all the other traces. If they are hidden already, shows them again. */
  solo(name: string): void {
    const others = this.legend$.value.filter((entry) => entry.name !== name);
    this.#hidden$.next(others.every(({ hidden }) => hidden) ? [] : others.map((entry) => entry.name));
  }
}
