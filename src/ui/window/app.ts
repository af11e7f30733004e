/** Joins the parts of the window's state, apart from how it is drawn. */

import { BehaviorSubject, combineLatest, distinctUntilChanged, map, Subject } from "rxjs";
import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { medianLevel } from "../../dsp/level-curve.ts";
import type { Filter } from "../../filter/filter.ts";
import { needsFfmpeg } from "../../formats/audio/audio-file.ts";
import { deviceIdOf, STANDARD_INPUT, SYSTEM_AUDIO, WINDOW_VIRTUAL_OUTPUT } from "../../formats/devices.ts";
import type { LaunchConfig } from "../../formats/launch.ts";
import { workspaceOf } from "../../formats/settings.ts";
import { withBands } from "../../formats/snapshot/build.ts";
import { curveOf } from "../../formats/snapshot/curves.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { readSnapshotFile } from "../../formats/snapshot/snapshot-file.ts";
import { Engine } from "../../live/engine.ts";
import type { FileReference } from "../../live/services/file.ts";
import type { AudioSystem, SourceChoice, Transport } from "../../live/system.ts";
import { LevelHistory } from "../analyze/level-history.ts";
import { FilterState } from "../filter/filter-state.ts";
import { CorrectingState } from "../measure/correcting.ts";
import { MeasuringState } from "../measure/measuring.ts";
import { loopTraces } from "../measure/response-traces.ts";
import { DEFAULT_VIEW_SETTINGS } from "../measure/view-options.ts";
import { LibraryState } from "../snapshots/library.ts";
import { RecordingState } from "../snapshots/recording.ts";
import { Viewport } from "../state/axes.ts";
import { CalibrationState } from "../state/calibration.ts";
import { referenceTo, sourceOf } from "../state/files.ts";
import { handOver, referenceToServed } from "../state/host-client.ts";
import { bandsOf, frameSettingsOf, liveSettingsOf, seriesSettingsOf } from "../state/live-settings.ts";
import { Messages } from "../state/messages.ts";
import { PlotContent } from "../state/plot-content.ts";
import { SettingsState } from "../state/settings.ts";
import { Pictures, snapshotOfMoment } from "../state/spectrograms.ts";
import { ShownInput } from "../state/view-state.ts";

const FEEDBACK_WARNING = "The microphone now plays on the speakers. Use headphones, or it may feed back.";

/** However loud the generator was left, it starts no louder than this. */
const LOUDEST_START_DB = -30;
/** While only the meters move, they are drawn this often. */
const METERS_ALONE_MS = 200;

/** The parts of the state that a component needs. */
export type Parts<Name extends keyof App> = Pick<App, Name>;

export interface Start extends Omit<LaunchConfig, "file" | "filter"> {
  readonly file?: FileReference;
  readonly filter?: Filter;
}

export class App {
  readonly messages = new Messages();
  /** Emits when the page is about to go. */
  readonly leaving$ = new Subject<void>();
  readonly looking$ = new BehaviorSubject(DEFAULT_VIEW_SETTINGS);
  readonly helpOpen$ = new BehaviorSubject(false);
  /** Emits once the theme's colours are in force. */
  readonly theme$ = new BehaviorSubject("dark");
  /** Whether the host has a stream on its standard input. */
  readonly hasPipe: boolean;
  readonly settings: SettingsState;
  readonly calibration: CalibrationState;
  readonly engine: Engine;
  readonly input: ShownInput;
  readonly filter: FilterState;
  readonly library: LibraryState;
  readonly recording: RecordingState;
  readonly pictures: Pictures;
  readonly levelHistory: LevelHistory;
  readonly correcting: CorrectingState;
  readonly measuring: MeasuringState;
  readonly content: PlotContent;
  readonly viewport: Viewport;

  constructor(
    system: AudioSystem,
    { settings: stored, file, device = stored.device, filter, problem, monitor = false }: Start,
  ) {
    const { messages } = this;
    const generator = { ...stored.generator, levelDb: Math.min(stored.generator.levelDb, LOUDEST_START_DB) };
    const settings = new SettingsState({ ...stored, generator }, this.leaving$, messages.error);
    this.settings = settings;
    this.hasPipe = device === STANDARD_INPUT;
    this.calibration = new CalibrationState(settings, messages);
    this.engine = new Engine({
      system,
      choice: file
        ? { kind: "file", file }
        : device
          ? { kind: "device", id: device, output: stored.output }
          : { kind: "microphone", label: stored.microphone },
      filter,
      monitor,
      settings$: combineLatest([settings.all$, this.calibration.corrections$]).pipe(
        map((both) => liveSettingsOf(...both)),
        distinctUntilChanged(deepEqual),
      ),
      output$: settings.select(({ output }) => output),
      routing$: settings.select(({ routing }) => routing),
      generator$: settings.select((all) => all.generator),
    });
    this.filter = new FilterState(this.engine.filter, settings, messages);
    this.input = new ShownInput(this.engine, () => this.#circumstances);
    this.library = new LibraryState(settings, messages);
    this.recording = new RecordingState(this.engine, this.library);
    this.pictures = new Pictures(system, messages);
    this.levelHistory = new LevelHistory(this.engine, this.input.frozen$);
    this.correcting = new CorrectingState(this);
    this.measuring = new MeasuringState(this);
    this.content = new PlotContent({
      spectra$: this.input.spectra$,
      settings,
      library: this.library,
      moment$: this.pictures.moment$,
      responses$: combineLatest(
        [this.correcting.loop$, this.looking$, settings.select(({ measuring }) => measuring.shown)],
        (loop, looking, shown) => (shown === "magnitude" ? loopTraces(loop, looking) : []),
      ),
      gains$: this.filter.traces$,
    });
    this.viewport = new Viewport(
      settings,
      this.input.spectra$.pipe(map((spectra) => spectra?.input)),
      this.content.relative$,
    );
    if (problem) messages.error(problem);
    this.#connect();
  }

  /** Of the file that is open. */
  get transport(): Transport | undefined {
    return this.engine.running?.source.transport;
  }

  get frameSettings(): FrameSettings {
    return frameSettingsOf(this.settings.value, this.calibration.corrections$.value);
  }

  choose(choice: SourceChoice): void {
    if (choice.kind === "microphone") this.settings.change({ microphone: choice.label, device: "" });
    if (choice.kind === "device" && deviceIdOf(choice.id)) this.settings.change({ device: choice.id });
    this.engine.choose(choice).catch(this.messages.error);
  }

  /** Puts the filter between the other programs and the speakers, or takes it out again. */
  filterSystemAudio(on: boolean): void {
    this.choose({ kind: "device", id: on ? WINDOW_VIRTUAL_OUTPUT : SYSTEM_AUDIO, output: this.settings.value.output });
  }

  openFile(file: File): void {
    this.engine
      .choose(this.playable(file).then((reference) => ({ kind: "file", file: reference })))
      .catch(this.messages.error);
  }

  /** A file that the page cannot decode goes through the host's ffmpeg. */
  async playable(file: File): Promise<FileReference> {
    if (!(await needsFfmpeg(sourceOf(file)))) return referenceTo(file);
    this.messages.say(`Decoding ${file.name} with ffmpeg…`, { topic: "decoding", ms: 600_000 });
    const served = await handOver(file).finally(() => this.messages.dismiss("decoding"));
    for (const warning of served.warnings) this.messages.say(warning);
    return referenceToServed(served);
  }

  seek(seconds: number): void {
    this.transport?.seek(seconds);
    if (this.transport?.playing === false) this.input.stale$.next(true);
  }

  loadFilter(file: File): void {
    this.settings.open("filter");
    this.filter.load(file);
  }

  /** Of what the plot shows: the input, a moment of the spectrogram, or in Measure the latest measurement. */
  takeSnapshot(): void {
    const { view, bands, averaging, averagingSeconds } = this.settings.value;
    const measured = this.correcting.chosen$.value;
    const method =
      averaging === "cumulative"
        ? {}
        : { averaging, averagingSeconds: averaging === "off" ? undefined : averagingSeconds };
    const moment = this.pictures.moment$.value;
    const live = this.input.snapshot(method);
    const snapshot =
      this.settings.workspace === "measure" && measured
        ? measurementToSnapshot(measured)
        : moment
          ? snapshotOfMoment(moment, this.pictures.still$.value?.title ?? this.engine.running?.source.name)
          : live && withBands(live, view === "bands" ? bands : undefined, bandsOf(this.settings.value));
    if (snapshot) this.library.add(snapshot);
    else this.messages.say("There is nothing on the plot to save yet.");
  }

  /** A response in plain dB is drawn at the height of the live trace, where it would otherwise be out of sight. */
  async importSnapshot(file: File): Promise<void> {
    this.settings.open("snapshots");
    try {
      const snapshot = await readSnapshotFile(sourceOf(file), (note) => this.messages.say(note));
      const { from, to } = this.settings.value.levelRange;
      const [live] = this.content.live$.value.map((trace) => medianLevel(trace, 100, 5000)).filter((db) => db > from);
      const offsetDb =
        (live ?? (from + to) / 2) - medianLevel(curveOf(snapshot, snapshot.channels[0].levels), 100, 5000);
      await this.library.add(
        { ...snapshot, name: snapshot.name ?? file.name },
        snapshot.unit === "dB" ? Math.round(offsetDb) : 0,
      );
    } catch (error) {
      this.messages.error(error);
    }
  }

  toggleRecording(): void {
    if (this.recording.count$.value !== undefined) this.recording.stop();
    else {
      const { frame, meters } = seriesSettingsOf(this.settings.value, this.calibration.corrections$.value);
      this.recording.start(this.settings.value.recording, { frame, meters }, () => this.#circumstances);
    }
  }

  get #circumstances(): Partial<Snapshot> {
    const { source, losses } = this.engine.running ?? {};
    const filter = this.filter.described;
    return { source: source?.name, ...losses, voiceProcessing: source?.processing ?? [], filter };
  }

  #connect(): void {
    const { engine, messages, settings, pictures } = this;
    engine.faults$.subscribe((fault) => messages.error(fault));
    engine.monitor$.subscribe(
      (on) => on && engine.choice$.value.kind === "microphone" && messages.say(FEEDBACK_WARNING),
    );
    engine.frames$.subscribe((frame) =>
      pictures.take(frame, this.input.frozen$.value, settings.value.spectrogramSeconds),
    );
    engine.opened$.subscribe(({ name }) => this.calibration.source$.next(name));
    engine.choice$.subscribe(() => pictures.close());
    combineLatest([engine.status$, this.input.frozen$, settings.select(workspaceOf)]).subscribe(
      ([, frozen, workspace]) => {
        if (engine.running) engine.running.analysis.restMs = frozen || workspace === "measure" ? METERS_ALONE_MS : 0;
      },
    );
    combineLatest([engine.status$, settings.select(({ loop }) => loop)]).subscribe(([, loop]) => {
      if (this.transport) this.transport.loop = loop;
    });
  }
}
