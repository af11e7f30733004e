import { BehaviorSubject, combineLatest, distinctUntilChanged, filter, map, type Observable, type Subject } from "rxjs";
import { unitOf } from "../../analysis/corrections.ts";
import type { ComparisonSide } from "../../api/compare.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import type { Settings, Workspace } from "../../formats/settings.ts";
import { workspaceOf } from "../../formats/settings.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import type { Difference, LibraryState } from "../snapshots/library.ts";
import type { Overlay } from "../snapshots/overlays.ts";
import { differenceTraces, doubts, liveSide, mismatch, overlaySide, overlayTraces } from "../snapshots/overlays.ts";
import { beforeAndAfter, liveTraces } from "./live-traces.ts";
import type { SettingsState } from "./settings.ts";
import type { Moment } from "./spectrograms.ts";
import { curveOfMoment } from "./spectrograms.ts";
import type { Display, Look, Trace } from "./trace.ts";
import { toTrace } from "./trace.ts";

/** Everything that is on the plot. Each workspace has one subject, and draws the rest faint. */

export interface Sources {
  readonly spectra$: BehaviorSubject<Spectra | undefined>;
  readonly settings: SettingsState;
  readonly library: Pick<LibraryState, "overlays$" | "difference$" | "chosen$">;
  readonly moment$: Observable<Moment | undefined>;
  /** Measure's own. */
  readonly responses$: Observable<readonly Trace[]>;
  /** The filter's own response. */
  readonly gains$: Observable<readonly Trace[]>;
}

interface Stage {
  readonly workspace: Workspace;
  readonly display: Display;
  readonly overlays: readonly Overlay[];
  readonly chosen?: Overlay;
  /** The two sides of a difference. The first is absent where it is the live input. */
  readonly sides?: readonly [ComparisonSide | undefined, ComparisonSide];
}

export type LegendEntry = Look & { readonly hidden: boolean };

export class PlotContent {
  /** What is visible: that which changes with each spectrum, that which does not, and that on the axis of gains. */
  readonly live$ = new BehaviorSubject<readonly Trace[]>([]);
  readonly still$ = new BehaviorSubject<readonly Trace[]>([]);
  readonly gains$ = new BehaviorSubject<readonly Trace[]>([]);
  /** The subject first, and with what has been hidden. */
  readonly legend$ = new BehaviorSubject<readonly LegendEntry[]>([]);
  /** Whether the axis is one of gains, and not of levels. */
  readonly relative$ = new BehaviorSubject(false);
  /** By name. Another workspace shows all again. */
  readonly #hidden$ = new BehaviorSubject<readonly string[]>([]);
  readonly #stage$ = new BehaviorSubject<Stage | undefined>(undefined);
  readonly #spectra$: BehaviorSubject<Spectra | undefined>;

  constructor({ spectra$, settings, library, moment$, responses$, gains$ }: Sources) {
    this.#spectra$ = spectra$;
    const workspace$ = settings.select(workspaceOf);
    workspace$.subscribe(() => this.#hidden$.next([]));
    const shown$ = settings.select((all) => ({ workspace: workspaceOf(all), display: displayOf(all) }));
    combineLatest([shown$, library.overlays$, library.difference$, library.chosen$])
      .pipe(map(([{ workspace, display }, ...rest]) => stageOf(workspace, display, ...rest)))
      .subscribe(this.#stage$);
    const stage$ = this.#stage$.pipe(filter((stage) => stage !== undefined));
    stage$.subscribe(({ workspace, sides }) => this.relative$.next(workspace === "measure" || sides !== undefined));

    const all: Record<string, readonly Trace[]> = { gains: [], live: [], still: [] };
    const show = (layer: string, traces$: Observable<readonly Trace[]>, visible$: Subject<readonly Trace[]>) =>
      combineLatest([traces$, this.#hidden$]).subscribe(([traces, hidden]) => {
        all[layer] = traces;
        visible$.next(traces.filter(({ name }) => !hidden.includes(name)));
        const legend = subjectFirst(Object.values(all).flat()).map(({ name, colour, unit, style }) => ({
          name,
          colour,
          unit,
          style,
          hidden: hidden.includes(name),
        }));
        if (!deepEqual(legend, this.legend$.value)) this.legend$.next(legend);
      });
    show(
      "gains",
      combineLatest([workspace$, gains$], (workspace, gains) => (workspace === "filter" ? gains : [])),
      this.gains$,
    );
    show("still", combineLatest([stage$, responses$], stillTraces), this.still$);
    show(
      "live",
      combineLatest([stage$, spectra$, moment$], movingTraces).pipe(
        distinctUntilChanged((a, b) => a.length + b.length === 0),
      ),
      this.live$,
    );
  }

  get unit(): string {
    const [first] = this.legend$.value;
    return first?.unit ?? (this.relative$.value ? "dB" : unitOf(this.#stage$.value?.display.scale ?? "tone"));
  }

  get visible(): Trace[] {
    return subjectFirst([...this.live$.value, ...this.still$.value]);
  }

  toggle(name: string): void {
    const hidden = this.#hidden$.value;
    this.#hidden$.next(hidden.includes(name) ? hidden.filter((each) => each !== name) : [...hidden, name]);
  }

  /** Hides all the others or, where they are hidden, shows them again. */
  solo(name: string): void {
    const others = this.legend$.value.filter((entry) => entry.name !== name);
    this.#hidden$.next(others.every(({ hidden }) => hidden) ? [] : others.map((entry) => entry.name));
  }

  /** The two sides of the difference that is on the plot. */
  get sides(): [ComparisonSide, ComparisonSide] | undefined {
    const [stage, spectra] = [this.#stage$.value, this.#spectra$.value];
    const first = stage?.sides?.[0] ?? (stage && spectra && liveSide(spectra, stage.display));
    return first && stage?.sides && [first, stage.sides[1]];
  }

  /** Where what is on the plot could mislead. */
  warnings(): string[] {
    const [stage, spectra] = [this.#stage$.value, this.#spectra$.value];
    if (stage === undefined || stage.overlays.length === 0) return [];
    const { display, overlays, sides } = stage;
    const live = spectra && liveSide(spectra, display);
    const [model, ...others] = sides
      ? [sides[0] ?? live, sides[1]]
      : [...(live ? [live] : []), ...overlays.map((each) => sideOf(each, display))];
    const mismatches = others.flatMap(
      (other) => (model && other && mismatch(model, other, display, sides !== undefined)) || [],
    );
    return [...mismatches, ...overlays.flatMap(doubts)];
  }
}

export const subjectFirst = (traces: readonly Trace[]): Trace[] =>
  traces.toSorted((a, b) => Number(a.style === "faint") - Number(b.style === "faint"));

function displayOf({ view, bands, smoothing, tilt, channels, scale, peakHold }: Settings): Display {
  return { view: view === "bands" ? view : "spectrum", bands, smoothing, tilt, channels, scale, peakHold };
}

const knownSides = new WeakMap<Overlay, { display: Display; side: ComparisonSide }>();

function sideOf(overlay: Overlay, display: Display): ComparisonSide {
  const known = knownSides.get(overlay);
  const side = known?.display === display ? known.side : overlaySide(overlay, display);
  knownSides.set(overlay, { display, side });
  return side;
}

function stageOf(
  workspace: Workspace,
  display: Display,
  overlays: readonly Overlay[],
  difference: Difference | undefined,
  chosenId: string | undefined,
): Stage {
  if (workspace !== "snapshots") return { workspace, display, overlays: workspace === "analyze" ? overlays : [] };
  const [first, second, chosen = overlays.at(-1)] = [difference?.from, difference?.less, chosenId].map((id) =>
    overlays.find((overlay) => overlay.id === id),
  );
  const whole = second && (first || difference?.from === undefined);
  return {
    workspace,
    display,
    overlays,
    chosen,
    sides: whole ? [first && sideOf(first, display), sideOf(second, display)] : undefined,
  };
}

const faint = (trace: Trace): Trace => ({ ...trace, style: "faint" });

function stillTraces(
  { workspace, display, overlays, chosen, sides }: Stage,
  responses: readonly Trace[],
): readonly Trace[] {
  if (workspace === "measure") return responses;
  if (sides) return sides[0] ? differenceTraces(sides[0], sides[1], display) : [];
  return subjectFirst(
    overlays.flatMap((overlay) =>
      overlayTraces(overlay, display).map((trace) => (overlay === chosen ? trace : faint(trace))),
    ),
  );
}

function movingTraces(
  { workspace, display, overlays, sides }: Stage,
  spectra: Spectra | undefined,
  moment: Moment | undefined,
): Trace[] {
  if (workspace === "measure") return [];
  if (moment && !sides && workspace !== "filter") {
    // A row holds each bin's highest level, and those do not add up to a band's.
    const look = { name: moment.name, unit: moment.unit, colour: "channel-1", style: "filled" } as const;
    return [toTrace(curveOfMoment(moment), { ...display, view: "spectrum" }, look)];
  }
  if (spectra === undefined) return [];
  if (workspace === "filter") return beforeAndAfter(spectra, display);
  if (sides) return sides[0] ? [] : differenceTraces(liveSide(spectra, display), sides[1], display);
  if (workspace === "analyze") return liveTraces(spectra, display);
  const traces = liveTraces({ ...spectra, filtered: undefined }, { ...display, peakHold: false });
  return overlays.length > 0 ? traces.map(faint) : traces;
}
