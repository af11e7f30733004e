/** The window's state, apart from how it is drawn. */

import { BehaviorSubject, combineLatest, fromEvent, map, type Observable, startWith } from "rxjs";
import type { MeterReading } from "../analysis/meter.ts";
import { Engine, type SourceChoice } from "../engine/engine.ts";
import type { SpectrumReading } from "../engine/shared/live-spectrum.ts";
import type { Transport } from "../engine/sources/source.ts";
import type { Launch } from "../formats/launch.ts";
import { HOST_GONE, watchHost } from "./host-client.ts";
import { Messages } from "./messages.ts";
import { SettingsState } from "./settings-state.ts";
import { Viewport } from "./viewport.ts";

export class App {
  readonly messages = new Messages();
  readonly settings: SettingsState;
  readonly engine: Engine;
  readonly viewport: Viewport;
  readonly frozen$ = new BehaviorSubject(false);
  /** Whether the spectrum is of an input that has gone, or of a place in a file that has been left. */
  readonly stale$ = new BehaviorSubject(false);
  readonly helpOpen$ = new BehaviorSubject(false);
  /** What the plot shows: the newest spectrum, or the one that was frozen. */
  readonly spectrum$ = new BehaviorSubject<SpectrumReading | undefined>(undefined);
  readonly meters$ = new BehaviorSubject<readonly MeterReading[]>([]);
  /** Emits once the theme's colours are in force. */
  readonly theme$ = new BehaviorSubject("dark");
  #newest: SpectrumReading | undefined;

  constructor({ settings, file, problem }: Launch) {
    this.settings = new SettingsState(settings, this.messages.error);
    this.viewport = new Viewport(this.settings, this.spectrum$);
    this.engine = new Engine(
      file
        ? { kind: "file", file: { ...file, content: new URL("file", location.href).href } }
        : { kind: "microphone", label: settings.microphone },
      this.settings.select(({ size, window, overlap, scale, engine, averaging, averagingSeconds, peakHold }) => ({
        frame: { size, window, overlap, scale, engine },
        averaging: { mode: averaging, seconds: averagingSeconds },
        peakHold,
      })),
    );
    if (problem) this.messages.error(problem);
    watchHost().subscribe((alive) => (alive ? this.messages.dismiss(HOST_GONE) : this.messages.error(HOST_GONE)));

    this.engine.frames$.subscribe(({ meters, spectrum }) => {
      this.meters$.next(meters);
      if (spectrum === undefined) return;
      this.#show(spectrum);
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

  #show(spectrum: SpectrumReading | undefined): void {
    this.#newest = spectrum;
    if (!this.frozen$.value) this.spectrum$.next(spectrum);
  }
}

function resolveTheme(choice$: Observable<string>): Observable<string> {
  const prefersLight = matchMedia("(prefers-color-scheme: light)");
  return combineLatest([choice$, fromEvent(prefersLight, "change").pipe(startWith(undefined))]).pipe(
    map(([choice]) => (choice !== "system" ? choice : prefersLight.matches ? "light" : "dark")),
  );
}
