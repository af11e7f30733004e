/** The window's state, apart from how it is drawn. */

import { BehaviorSubject, combineLatest, fromEvent, map, type Observable, startWith } from "rxjs";
import type { MeterReading } from "../analysis/meter.ts";
import { Engine, type SourceChoice } from "../engine/engine.ts";
import type { Spectra } from "../engine/shared/live-analysis.ts";
import type { Transport } from "../engine/sources/source.ts";
import type { Filter } from "../filter/filter.ts";
import type { Launch } from "../formats/launch.ts";
import { FilterState } from "./filter-state.ts";
import { HOST_GONE, watchHost } from "./host-client.ts";
import { Messages } from "./messages.ts";
import { SettingsState } from "./settings-state.ts";
import { Viewport } from "./viewport.ts";

const FEEDBACK_WARNING = "The microphone now plays on the speakers. Use headphones, or it may feed back.";

export class App {
  readonly messages = new Messages();
  readonly settings: SettingsState;
  readonly engine: Engine;
  readonly viewport: Viewport;
  readonly filter: FilterState;
  readonly frozen$ = new BehaviorSubject(false);
  /** Whether the spectrum is of an input that has gone, or of a place in a file that has been left. */
  readonly stale$ = new BehaviorSubject(false);
  readonly helpOpen$ = new BehaviorSubject(false);
  /** What the plot shows: the newest spectrum, or the one that was frozen. */
  readonly spectra$ = new BehaviorSubject<Spectra | undefined>(undefined);
  readonly meters$ = new BehaviorSubject<readonly MeterReading[]>([]);
  /** Emits once the theme's colours are in force. */
  readonly theme$ = new BehaviorSubject("dark");
  #newest: Spectra | undefined;

  constructor({ settings, file, problem, monitor = false }: Launch, filter: Filter | undefined) {
    this.settings = new SettingsState(settings, this.messages.error);
    this.viewport = new Viewport(this.settings, this.spectra$.pipe(map((spectra) => spectra?.input)));
    this.engine = new Engine({
      choice: file
        ? { kind: "file", file: { ...file, content: new URL("file", location.href).href } }
        : { kind: "microphone", label: settings.microphone },
      filter,
      monitor,
      settings$: this.settings.select(
        ({ size, window, overlap, scale, engine, averaging, averagingSeconds, peakHold }) => ({
          frame: { size, window, overlap, scale, engine },
          averaging: { mode: averaging, seconds: averagingSeconds },
          peakHold,
        }),
      ),
      output$: this.settings.select(({ output }) => output),
    });
    this.filter = new FilterState(this.engine.filter, this.settings, this.messages);
    this.engine.faults$.subscribe(this.messages.error);
    this.engine.monitor$.subscribe((on) => {
      if (on && this.engine.choice$.value.kind === "microphone") this.messages.say(FEEDBACK_WARNING);
    });
    if (problem) this.messages.error(problem);
    watchHost().subscribe((alive) => (alive ? this.messages.dismiss(HOST_GONE) : this.messages.error(HOST_GONE)));

    this.engine.frames$.subscribe(({ meters, spectra }) => {
      this.meters$.next(meters);
      if (spectra === undefined) return;
      this.#show(spectra);
      if (this.stale$.value) this.stale$.next(false);
    });
    this.engine.status$.subscribe(({ state }) => state === "failed" && this.stale$.next(true));
    this.frozen$.subscribe(() => this.#show(this.#newest));
    this.engine.choice$.subscribe(() => {
      this.#newest = undefined;
      this.meters$.next([]);
      this.frozen$.next(false);
    });
    combineLatest([this.engine.status$, this.settings.select(({ loop }) => loop)]).subscribe(([, loop]) => {
      if (this.transport) this.transport.loop = loop;
    });
    resolveTheme(this.settings.select(({ theme }) => theme)).subscribe((theme) => {
      document.documentElement.dataset.theme = theme;
      this.theme$.next(theme);
    });
  }

  /** Of the file that is open. */
  get transport(): Transport | undefined {
    const status = this.engine.status$.value;
    return "source" in status ? status.source.transport : undefined;
  }

  choose(choice: SourceChoice): void {
    if (choice.kind === "microphone") this.settings.change({ microphone: choice.label });
    this.engine.choose(choice).catch(this.messages.error);
  }

  seek(seconds: number): void {
    this.transport?.seek(seconds);
    if (this.transport?.playing === false) this.stale$.next(true);
  }

  openFile(file: File): void {
    this.choose({ kind: "file", file: { name: file.name, size: file.size, content: file } });
  }

  loadFilter(file: File): void {
    this.reveal("Filter");
    this.filter.load(file);
  }

  /** Opens one section of the sidebar, alone. */
  reveal(section: string): void {
    this.settings.change({ sidebar: true, sections: [section] });
  }

  #show(spectra: Spectra | undefined): void {
    this.#newest = spectra;
    if (!this.frozen$.value) this.spectra$.next(spectra);
  }
}

function resolveTheme(choice$: Observable<string>): Observable<string> {
  const prefersLight = matchMedia("(prefers-color-scheme: light)");
  return combineLatest([choice$, fromEvent(prefersLight, "change").pipe(startWith(undefined))]).pipe(
    map(([choice]) => (choice !== "system" ? choice : prefersLight.matches ? "light" : "dark")),
  );
}
