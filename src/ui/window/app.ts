/** Creates the parts of the window's state and connects them. Nothing here draws or uses the DOM. */

import { BehaviorSubject, combineLatest, map, Subject } from "rxjs";
import { deepEqual } from "../../dsp/deep-equal.ts";
import type { Filter } from "../../filter/filter.ts";
import { STANDARD_INPUT } from "../../formats/devices.ts";
import type { LaunchConfig } from "../../formats/launch.ts";
import { type Settings, workspaceOf } from "../../formats/settings.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { AudioSystem } from "../../live/audio-system.ts";
import { Engine } from "../../live/engine.ts";
import type { FileReference } from "../../live/services/file.ts";
import type { InitialSides } from "../filter/filter-history.ts";
import { FilterState } from "../filter/filter-state.ts";
import { CorrectingState } from "../measure/correcting.ts";
import { MeasuringState } from "../measure/measuring.ts";
import { magnitudeTraces } from "../measure/response-traces.ts";
import { DEFAULT_VIEW_SETTINGS } from "../measure/view-options.ts";
import { importFile } from "../snapshots/import-file.ts";
import { LibraryState } from "../snapshots/library.ts";
import { RecordingState } from "../snapshots/recording.ts";
import { CalibrationState } from "../state/calibration.ts";
import { derive } from "../state/derive.ts";
import { liveSettingsOf, seriesSettingsOf } from "../state/live-settings.ts";
import { Messages } from "../state/messages.ts";
import { PlotContent } from "../state/plot-content.ts";
import { SettingsState } from "../state/settings.ts";
import { ViewState } from "../state/view-state.ts";
import { workspaceScenes } from "./scenes.ts";

const FEEDBACK_WARNING = "The microphone now plays on the speakers. Use headphones, or it may feed back.";

/** The generator starts no louder than this, whatever level it was left at. */
const MAX_START_LEVEL_DB = -30;
/** The time between two frames while only the level meters move. */
const METERS_ONLY_INTERVAL_MS = 200;

export interface AppOptions extends Omit<LaunchConfig, "file" | "filter"> {
  readonly file?: FileReference;
  readonly filter?: Filter;
  readonly filterSides?: InitialSides;
}

export class App {
  readonly messages = new Messages();
  /** Emits when the page is about to close. */
  readonly leaving$ = new Subject<void>();
  readonly viewSettings$ = new BehaviorSubject(DEFAULT_VIEW_SETTINGS);
  readonly helpOpen$ = new BehaviorSubject(false);

  /** Whether the host has a stream on its standard input. */
  readonly hasPipe: boolean;
  readonly settings: SettingsState;
  readonly calibration: CalibrationState;
  readonly engine: Engine;
  readonly view: ViewState;
  readonly filter: FilterState;
  readonly library: LibraryState;
  readonly recording: RecordingState;

  readonly correcting: CorrectingState;
  readonly measuring: MeasuringState;
  readonly plot: PlotContent;
  /** The scale of the spectra on the screen. While they are frozen, it may differ from the setting. */
  readonly #measuredScale$ = new BehaviorSubject<Settings["scale"] | undefined>(undefined);

  constructor(
    system: AudioSystem,
    { settings: stored, file, device = stored.device, filter, filterSides, problem, monitor = false }: AppOptions,
  ) {
    const { messages } = this;
    const generator = { ...stored.generator, levelDb: Math.min(stored.generator.levelDb, MAX_START_LEVEL_DB) };
    const settings = new SettingsState({ ...stored, generator }, this.leaving$, messages.error);
    this.settings = settings;
    this.hasPipe = device === STANDARD_INPUT;
    this.calibration = new CalibrationState(settings, messages);
    const liveSettings$ = derive(
      combineLatest([settings.all$, this.calibration.corrections$], liveSettingsOf),
      deepEqual,
    );
    this.engine = new Engine({
      system,
      choice: file
        ? { kind: "file", file }
        : device
          ? { kind: "device", id: device, output: stored.output }
          : { kind: "microphone", label: stored.microphone },
      filter,
      monitor,
      settings$: liveSettings$,
      output$: settings.select(({ output }) => output),
      routing$: settings.select(({ routing }) => routing),
      generator$: settings.select((all) => all.generator),
    });
    this.filter = new FilterState(this.engine.filter, settings, messages, filterSides);

    this.library = new LibraryState(settings, messages);
    this.recording = new RecordingState(this.engine, this.library, messages);

    const parts = { engine: this.engine, settings, filter: this.filter };
    this.correcting = new CorrectingState({
      ...parts,
      messages,
      library: this.library,
      viewSettings$: this.viewSettings$,
    });
    this.measuring = new MeasuringState({ ...parts, calibration: this.calibration, correcting: this.correcting });
    const responses$ = combineLatest(
      [
        this.correcting.session$,
        this.viewSettings$,
        this.correcting.chosen$,
        settings.select(({ measuring }) => measuring.shown),
      ],
      (session, viewSettings, chosen, shown) =>
        shown === "magnitude" ? magnitudeTraces(session, viewSettings, chosen) : [],
    );
    const scene$ = derive(workspaceScenes(settings, this.library, this.filter, responses$, this.#measuredScale$));
    this.view = new ViewState({
      engine: this.engine,
      settings,
      messages,
      frameSettings$: derive(liveSettings$.pipe(map(({ frame }) => frame)), deepEqual),
      relative$: scene$.pipe(map(({ relative = false }) => relative)),
      dragging$: this.filter.history.dragging$,
      snapshotContext: () => this.#snapshotContext,
    });
    this.plot = new PlotContent(scene$, this.view, settings);
    if (problem) messages.error(problem);
    this.#connect();
  }

  /** Saves what the plot shows: the input, a moment of the spectrogram, or the chosen measurement in Measure. */
  takeSnapshot(): void {
    const measured = this.correcting.chosen$.value;
    if (this.settings.workspace === "measure" && measured) {
      this.correcting.list.keep(measured);
      return;
    }
    const snapshot = this.view.snapshot();
    if (snapshot) this.library.add(snapshot);
    else this.messages.info("There is nothing on the plot to save yet.");
  }

  importSnapshot(file: File): Promise<void> {
    return importFile(file, this);
  }

  /** Whether closing the window now would lose something. */
  get hasUnsavedWork(): boolean {
    const isRunning = this.recording.count$.value !== undefined || this.measuring.progress$.value !== undefined;
    return isRunning || this.library.hasUnsaved || this.filter.isStoring() || this.correcting.list.unsaved.length > 0;
  }

  /** Undoes the last edit in Filter, the last deletion in Snapshots, and elsewhere whatever a message offers to undo. */
  undo(): void {
    if (this.settings.workspace === "filter") this.filter.history.undo();
    else if (this.settings.workspace !== "snapshots" || !this.library.undoDelete()) this.messages.undo();
  }

  toggleRecording(): void {
    if (this.recording.count$.value !== undefined) this.recording.stop();
    else {
      const analysis = seriesSettingsOf(this.settings.value, this.calibration.corrections$.value);
      this.recording.start(this.settings.value.recording, analysis, () => this.#snapshotContext);
    }
  }

  get #snapshotContext(): Partial<Snapshot> {
    const { source, losses } = this.engine.running ?? {};
    const filter = this.filter.snapshotRecord;
    return { source: source?.name, ...losses, voiceProcessing: source?.voiceProcessing ?? [], filter };
  }

  #connect(): void {
    const { engine, messages, settings } = this;
    engine.faults$.subscribe((fault) => messages.error(fault));
    engine.monitor$.subscribe(
      (on) => on && engine.choice$.value.kind === "microphone" && messages.info(FEEDBACK_WARNING),
    );

    engine.choice$.subscribe(() => this.calibration.source$.next(undefined));
    engine.opened$.subscribe((source) => this.calibration.source$.next(source));
    this.view.spectra$.subscribe((spectra) => this.#measuredScale$.next(spectra?.input.settings.scale));

    combineLatest([engine.status$, this.view.frozen$, settings.select(workspaceOf)]).subscribe(
      ([, frozen, workspace]) => {
        if (engine.running)
          engine.running.analysis.frameDelayMs = frozen || workspace === "measure" ? METERS_ONLY_INTERVAL_MS : 0;
      },
    );
  }
}
