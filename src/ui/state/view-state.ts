/** What the user is looking at. Every pane reads this one model, which uses no DOM. */

import {
  BehaviorSubject,
  combineLatest,
  filter,
  map,
  type Observable,
  Subject,
  type Subscription,
  scan,
  switchMap,
} from "rxjs";
import { mainChannel } from "../../analysis/main-channel.ts";
import type { Level } from "../../analysis/meters/level.ts";
import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import type { Range } from "../../charts/axis.ts";
import { workspaceOf } from "../../formats/settings.ts";
import { withBands } from "../../formats/snapshot/build.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Engine } from "../../live/engine.ts";
import { formatOfRole } from "../../live/input.ts";
import { Axes } from "./axes.ts";
import { cursorAt, type PlotCursor } from "./cursor.ts";
import { derive } from "./derive.ts";
import { addFrame, NO_RESULTS, snapshotOfResults } from "./live-results.ts";
import { bandsOf, paneOf } from "./live-settings.ts";
import { frequencyOf, MarkerState } from "./markers.ts";
import type { Messages } from "./messages.ts";
import { followPausedSeeks } from "./paused-seeks.ts";
import type { SettingsState } from "./settings.ts";
import { liveSource, momentSource, type PeakSource } from "./shown-peaks.ts";
import { SourceState } from "./source.ts";
import { endSecondsOf, type FullSpectrogram, fileFullSpectrogram, momentOf, snapshotOfMoment } from "./spectrograms.ts";
import { shownInputChannels } from "./trace.ts";

/** "stale" means that the last spectrum is still shown, although the input has gone or the player has moved on. */
export type ViewMode = "live" | "stale" | "frozen" | "moment";

export interface ViewStateOptions {
  readonly engine: Engine;
  readonly settings: SettingsState;
  readonly messages: Messages;
  /** The settings with which a whole file is analysed. */
  readonly frameSettings$: Observable<FrameSettings>;
  /** Whether the plot shows gains rather than levels. */
  readonly relative$: Observable<boolean>;
  /** Whether something on the plot is being dragged. */
  readonly dragging$: Observable<boolean>;
  /** Returns what a snapshot should record about the source and the filter at this time. */
  snapshotContext(): Partial<Snapshot>;
}

/** The reason why a reading or a pane is empty if it was turned on while the view was frozen. */
export const FROZEN_BEFORE = "The view was frozen before this was measured.";

const NO_METERS: readonly Level[] = [];

export class ViewState {
  readonly source: SourceState;
  readonly axes: Axes;
  /** The input channel that the readings describe: the one that is shown alone, or else the first that is in use. */
  readonly channel$: BehaviorSubject<number>;
  readonly markers: MarkerState;
  readonly frozen$ = new BehaviorSubject(false);
  readonly fullSpectrogram$ = new BehaviorSubject<FullSpectrogram | undefined>(undefined);
  /** The names of the traces that the user has hidden. */
  readonly hiddenTraces$ = new BehaviorSubject<readonly string[]>([]);
  /** The cursor that follows the pointer or the keys. */
  readonly cursor$ = new BehaviorSubject<PlotCursor | undefined>(undefined);
  /** The second cursor, which stays where the user left it. */
  readonly anchor$ = new BehaviorSubject<PlotCursor | undefined>(undefined);
  /** The newest results, which go on changing while the view is frozen. */
  readonly latest$ = new BehaviorSubject(NO_RESULTS);
  /** A time range of the spectrogram, in seconds: the one under the pointer, and the one that was clicked. */
  readonly #hovered$ = new BehaviorSubject<Range | undefined>(undefined);
  readonly #pinned$ = new BehaviorSubject<Range | undefined>(undefined);
  readonly #pausedSeeks$ = new Subject<{ seconds: number; size: number }>();
  readonly #options: ViewStateOptions;
  #fullSpectrogramJob: Subscription | undefined;

  // Everything below is derived from the state above.

  /** The results on the screen: the newest, or those that were frozen. */
  readonly shown$ = derive(
    combineLatest([this.latest$, this.frozen$]).pipe(
      filter(([, frozen]) => !frozen),
      map(([analysis]) => analysis),
    ),
  );
  readonly spectra$ = derive(this.shown$.pipe(map(({ spectra }) => spectra)));
  readonly meters$ = derive(this.latest$.pipe(map(({ readings }) => readings.level ?? NO_METERS)));
  /** The spectrogram in which a moment can be chosen. A live one must be frozen first. */
  readonly #stillSpectrogram$ = derive(
    combineLatest([this.fullSpectrogram$, this.frozen$], (fullSpectrogram, frozen) =>
      fullSpectrogram ? fullSpectrogram.spectrogram : frozen ? this.shown$.value.spectrogram : undefined,
    ),
  );
  readonly moment$ = derive(
    combineLatest([this.#stillSpectrogram$, this.#hovered$, this.#pinned$], (spectrogram, hovered, pinned) => {
      const range = hovered ?? pinned;
      return (
        spectrogram &&
        range &&
        momentOf(spectrogram, range, this.fullSpectrogram$.value ? 0 : endSecondsOf(spectrogram.rows))
      );
    }),
  );
  readonly mode$ = derive(
    combineLatest(
      [this.moment$, this.frozen$, this.shown$],
      (moment, frozen, { stale }): ViewMode => (moment ? "moment" : frozen ? "frozen" : stale ? "stale" : "live"),
    ),
  );

  constructor(options: ViewStateOptions) {
    const { engine, settings, messages, relative$, dragging$, snapshotContext } = options;
    const measuredWith$ = combineLatest(
      [this.moment$, this.spectra$],
      (moment, spectra) => moment?.settings ?? spectra?.input.settings,
    );
    this.#options = options;
    this.source = new SourceState(engine, settings, messages);
    this.axes = new Axes(settings, measuredWith$, relative$, dragging$);
    this.channel$ = derive(
      combineLatest([this.shown$, settings.select(({ channels }) => channels)]).pipe(
        scan((current, [{ spectra, channelNames }, mode]) => {
          const levelsDb = spectra?.input.channels.map(({ rms }) => rms) ?? channelNames.map(() => 0);
          return levelsDb.length > 0 ? mainChannel(levelsDb, shownInputChannels(mode, levelsDb.length), current) : 0;
        }, 0),
      ),
    );
    followPausedSeeks(this.#pausedSeeks$, engine, messages);
    this.markers = new MarkerState(settings, this.axes, () => this.#peakSource());
    engine.frames$.subscribe((frame) => this.latest$.next(addFrame(this.latest$.value, frame, snapshotContext)));
    engine.status$.subscribe(({ state }) => {
      const { readings, ...rest } = this.latest$.value;
      if (state === "failed") this.latest$.next({ ...rest, readings: { ...readings, level: undefined }, stale: true });
    });
    let openedName: string | undefined;
    engine.opened$.subscribe(({ name, input }) => {
      const results = name === openedName ? this.latest$.value : NO_RESULTS;
      openedName = name;
      this.latest$.next({ ...results, channelNames: formatOfRole(input).channelNames });
    });
    engine.choice$.subscribe(() => {
      this.latest$.next(NO_RESULTS);
      this.frozen$.next(false);
      this.markers.selectedHz$.next(undefined);
      this.closeFullSpectrogram();
    });
    this.frozen$.subscribe(() => this.fullSpectrogram$.value || this.clearMoment());
    settings.select((all) => [workspaceOf(all), paneOf(all)]).subscribe(() => this.clearMoment());
  }

  /** Once the file plays, the plot leaves any moment and follows the sound. */
  togglePlay(): void {
    const { transport } = this.source;
    if (transport) transport.playing = !transport.playing;
    if (transport?.playing) this.clearMoment();
  }

  /** If the file is paused, the spectrum is stale until the samples at the new position have been read. */
  seek(seconds: number): void {
    const { transport } = this.source;
    const { size, averaging } = this.#options.settings.value;
    transport?.seek(seconds);
    this.clearMoment();
    if (transport?.playing !== false) return;
    if (averaging !== "cumulative") this.latest$.next({ ...this.latest$.value, stale: true });
    this.#pausedSeeks$.next({ seconds, size });
  }

  /** Opens or closes the spectrogram of the whole file. It is calculated again whenever the FFT's settings change. */
  toggleWholeFile(): void {
    const { engine, frameSettings$ } = this.#options;
    const choice = engine.choice$.value;
    const wasOpen = this.fullSpectrogram$.value?.ofFile;
    this.closeFullSpectrogram();
    if (wasOpen || choice.kind !== "file") return;
    this.showFullSpectrogram(
      frameSettings$.pipe(
        switchMap((frame) => fileFullSpectrogram(engine.system, choice.file, frame)),
        map((fullSpectrogram) => ({ ...fullSpectrogram, onPick: (seconds) => this.seek(seconds) })),
      ),
    );
  }

  showFullSpectrogram(fullSpectrograms$: Observable<FullSpectrogram>): void {
    this.closeFullSpectrogram();
    this.#fullSpectrogramJob = fullSpectrograms$.subscribe({
      next: (fullSpectrogram) => this.fullSpectrogram$.next(fullSpectrogram),
      error: (error) => {
        this.closeFullSpectrogram();
        this.#options.messages.fail("source", error);
      },
    });
  }

  closeFullSpectrogram(): void {
    this.#fullSpectrogramJob?.unsubscribe();
    this.clearMoment();
    this.fullSpectrogram$.next(undefined);
  }

  /** Shows the moment under the pointer, if the spectrogram stands still. Undefined returns to the pinned moment. */
  hoverMoment(range: Range | undefined): void {
    this.#hovered$.next(this.#stillSpectrogram$.value && range);
  }

  /**
   * Keeps a moment on the plot after the pointer has left. This freezes a live spectrogram, and seeks in a file. While
   * the file plays, the plot follows the sound from there instead.
   */
  pinMoment(range: Range): void {
    const fullSpectrogram = this.fullSpectrogram$.value;
    if (fullSpectrogram) fullSpectrogram.onPick?.((range.from + range.to) / 2);
    else this.frozen$.next(true);
    if (!(fullSpectrogram?.ofFile && this.source.transport?.playing)) this.#pinned$.next(range);
  }

  /** Moves the moment by a fraction of the spectrogram. A positive step goes up a frozen one, and left in a full spectrogram. */
  stepMoment(step: number): void {
    const spectrogram = this.#stillSpectrogram$.value;
    if (!spectrogram?.rows.length) return;
    const [first, last] = [spectrogram.rows[0].fromSeconds, endSecondsOf(spectrogram.rows)];
    const [start, direction] = this.fullSpectrogram$.value ? [first, -1] : [last, 1];
    const stepSeconds = direction * step * (last - first);
    const seconds = Math.max(first, Math.min(last, (this.moment$.value?.seconds ?? start) + stepSeconds));
    this.#hovered$.next(undefined);
    this.#pinned$.next({ from: seconds - Math.abs(stepSeconds) / 2, to: seconds + Math.abs(stepSeconds) / 2 });
  }

  clearMoment(): void {
    this.#pinned$.next(undefined);
    this.#hovered$.next(undefined);
  }

  /** The cursor's position as a fraction of the frequency axis, or the middle of the axis if there is no cursor. */
  get cursorPosition(): number {
    const cursor = this.cursor$.value;
    return cursor ? this.axes.current$.value.frequency.fractionOf(cursor.hz) : 0.5;
  }

  /** Places the cursor. Both arguments are fractions of the frequency axis, and a position off the axis removes it. */
  pointAt(position: number, width: number): void {
    this.cursor$.next(cursorAt(this.axes.current$.value.frequency, position, width));
  }

  /** By default the cursor is as wide as its step, so it skips no tone. Moving it deselects the marker. */
  stepCursor(step: number, width = Math.abs(step)): void {
    this.markers.selectedHz$.next(undefined);
    this.pointAt(Math.max(0, Math.min(1, this.cursorPosition + step)), width);
  }

  /** Selects the next marker to the left or right, and puts the cursor on it. Returns false if no marker is in view. */
  stepToPeak(direction: 1 | -1): boolean {
    const marker = this.markers.selectNext(direction, this.cursor$.value?.hz);
    if (!marker) return this.markers.read().markers.length > 0;
    const hz = frequencyOf(marker);
    this.cursor$.next({ hz, from: hz, to: hz });
    return true;
  }

  /** Returns the spectra that the markers read: the moment, or the visible channels unless they are stale. */
  #peakSource(): PeakSource | undefined {
    const { settings } = this.#options;
    const [moment, spectra] = [this.moment$.value, this.mode$.value === "stale" ? undefined : this.spectra$.value];
    const source = moment ? momentSource(moment) : spectra && liveSource(spectra, settings.value);
    return (
      source && { ...source, traces: source.traces.filter(({ name }) => !this.hiddenTraces$.value.includes(name)) }
    );
  }

  /** Leaves the second cursor where the first one is, or removes it. */
  toggleAnchor(): void {
    this.anchor$.next(this.anchor$.value ? undefined : this.cursor$.value);
  }

  /** Returns a snapshot of the moment or the spectrum on the screen, or undefined if there is neither. */
  snapshot(): Snapshot | undefined {
    const { engine } = this.#options;
    const settings = this.#options.settings.value;
    const moment = this.moment$.value;
    if (moment) return snapshotOfMoment(moment, this.fullSpectrogram$.value?.title ?? engine.running?.source.name);
    const snapshot = snapshotOfResults(this.shown$.value);
    return snapshot && withBands(snapshot, settings.view === "bands" ? settings.bands : undefined, bandsOf(settings));
  }
}
