/** The window's actions on the live filter: replacing, editing, bypassing and saving it. */

import {
  BehaviorSubject,
  combineLatest,
  concatMap,
  delayWhen,
  distinctUntilChanged,
  map,
  type Observable,
  of,
  skip,
  switchMap,
  timer,
} from "rxjs";
import type { Range } from "../../charts/axis.ts";
import { formatRate } from "../../charts/readouts.ts";
import type { EqBand } from "../../dsp/biquad.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { type Equalizer, type Filter, type FilterChain, GAIN_DB, MAX_BANDS } from "../../filter/filter.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import { readFilterFile } from "../../formats/filters/filter-file.ts";
import { ChoiceNeededError, type FilterChoices } from "../../formats/filters/loaded-filter.ts";
import { writeTapsText } from "../../formats/filters/taps-text.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { LiveFilter, RunningFilter } from "../../live/live-filter.ts";
import { derive } from "../state/derive.ts";
import { byteSourceOf, download } from "../state/files.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";
import type { StyledTrace } from "../state/trace.ts";
import { FilterHistory, type InitialSides, initialChannel } from "./filter-history.ts";
import { filterTraces } from "./filter-traces.ts";
import { gainRange } from "./gain-range.ts";
import { NEW_FILTERS } from "./new-filters.ts";
import { storeSides } from "./stored-sides.ts";

export const chainOf = (shape: Equalizer, channel: number | undefined): FilterChain =>
  channel === undefined ? shape : (shape.perChannel?.[channel] ?? { bands: [] });

/** A new band or a new stroke is heard at once, so it starts with no more boost than this. */
export const MAX_NEW_BOOST_DB = 6;
/** Most designs take less time than this, and should not flash a busy sign. */
const BUSY_AFTER_MS = 150;

export class FilterState {
  readonly live: LiveFilter;
  readonly bypassed$ = new BehaviorSubject(false);
  /**
   * While this is true, the sound passes unfiltered at its own level, whatever the bypass and its level matching are
   * set to.
   */
  readonly forceBypass$ = new BehaviorSubject(false);
  /** While this is true, a drag on the plot draws the equalizer's curve. */
  readonly drawing$ = new BehaviorSubject(false);
  /** The channel whose own bands are being edited. Undefined for the bands that all channels share. */
  readonly channel$: BehaviorSubject<number | undefined>;
  /** The index of the band under the pointer or the focus. The plot draws that band's own curve. */
  readonly hovered$ = new BehaviorSubject<number | undefined>(undefined);
  readonly history: FilterHistory;
  /** The range of the gain axis in dB. It stays as it is during a drag. */
  readonly gainRange$: BehaviorSubject<Range>;
  /** Whether the filter in the editor is taking a noticeable time to design. The previous filter runs meanwhile. */
  readonly designing$: BehaviorSubject<boolean>;
  /** Returns whether closing the window now would lose a change to the filter. */
  readonly isStoring: () => boolean;
  readonly #settings: SettingsState;
  readonly #messages: Messages;

  constructor(live: LiveFilter, settings: SettingsState, messages: Messages, sides?: InitialSides) {
    this.live = live;
    this.history = new FilterHistory(live, sides);
    this.channel$ = this.history.channel$;
    this.isStoring = storeSides(this.history, settings, messages);
    this.designing$ = derive(
      combineLatest([live.requested$, live.running$], (requested, running) => requested !== running?.filter).pipe(
        distinctUntilChanged(),
        switchMap((isBehind) => (isBehind ? timer(BUSY_AFTER_MS).pipe(map(() => true)) : of(false))),
      ),
    );
    this.gainRange$ = derive(
      combineLatest([live.running$, this.history.dragging$]).pipe(
        concatMap(([running, dragging]) => (dragging ? [] : [gainRange(running)])),
      ),
      deepEqual,
    );
    this.#settings = settings;
    this.#messages = messages;
    combineLatest([this.bypassed$, settings.select(({ matchBypass }) => matchBypass), this.forceBypass$]).subscribe(
      ([bypassed, matched, forced]) =>
        live.bypass$.next(forced ? "plain" : !bypassed ? "off" : matched ? "matched" : "plain"),
    );
    live.running$.subscribe((running) => {
      if (running?.fault) messages.error(`${running.fault} Until then, this source is not filtered.`, "not filtered");
      else messages.dismiss("not filtered");
    });
    // The message about a refused filter stays until a later change runs.
    const nextChangeRuns$ = this.history.changes$.pipe(switchMap(() => live.running$.pipe(skip(1))));
    live.faults$.pipe(delayWhen(() => nextChangeRuns$)).subscribe((fault) => messages.dismiss(fault));
  }

  get traces$(): Observable<StyledTrace[]> {
    return combineLatest([this.live.running$, this.bypassed$, this.channel$], (running, ...rest) =>
      running ? filterTraces(running, ...rest) : [],
    );
  }

  /** The running filter as a snapshot records it. The taps of an impulse response are left out. */
  get snapshotRecord(): Snapshot["filter"] {
    const { filter, fir } = this.live.running$.value ?? {};
    if (!filter || !fir) return undefined;
    return {
      ...filter,
      shape: JSON.parse(JSON.stringify(filter.shape, (key, value) => (key === "channels" ? undefined : value))),
      taps: fir.channels[0].length,
      bypassed: this.bypassed$.value,
    };
  }

  /** Replaces or removes the filter, as a step that can be undone. Resolves to whether the new filter runs. */
  async replace(filter: Filter | undefined): Promise<boolean> {
    const before = this.live.requested$.value;
    if (filter === before) return false;
    const { side } = this.history.state$.value;
    this.history.edit(filter, initialChannel(filter));
    if (!(await this.live.whenDesigned())) return false;
    this.bypassed$.next(false);
    this.drawing$.next(false);
    if (before && !NEW_FILTERS.includes(before)) {
      this.#messages.info(`${before.name} is no longer in use.`, {
        topic: "replaced",
        action: { label: "Undo", run: () => this.history.revert(side, before) },
      });
    }
    return true;
  }

  async load(file: File, choices: FilterChoices = {}): Promise<void> {
    this.#settings.open("filter");
    this.#messages.forget("filter");
    try {
      const { filter, notes } = await readFilterFile(byteSourceOf(file), choices);
      if (await this.replace(filter)) for (const note of notes) this.#messages.info(`${file.name}: ${note}`);
    } catch (error) {
      if (!(error instanceof ChoiceNeededError)) return this.#messages.fail("filter", error);
      const actions = error.answers.map((answer) =>
        error.choice === "section"
          ? { label: answer, run: () => this.load(file, { section: [...(choices.section ?? []), answer] }) }
          : { label: formatRate(Number(answer)), run: () => this.load(file, { biquadRate: Number(answer) }) },
      );
      this.#messages.ask(error.message, actions);
    }
  }

  edit(changes: Partial<Filter>): void {
    const filter = this.live.requested$.value;
    // An edit that changes nothing must not discard the steps to redo.
    if (filter === undefined || deepEqual(filter, { ...filter, ...changes })) return;
    this.#messages.dismiss("replaced");
    this.history.edit({ ...filter, ...changes }, this.channel$.value);
  }

  /** Changes the filter's shape, if the shape is still of this kind. */
  reshape<Kind extends Filter["shape"]["kind"]>(
    kind: Kind,
    change: (shape: Extract<Filter["shape"], { kind: Kind }>) => Partial<Extract<Filter["shape"], { kind: Kind }>>,
  ): void {
    const shape = this.live.requested$.value?.shape;
    if (shape?.kind === kind) this.edit({ shape: { ...shape, ...change(shape as Parameters<typeof change>[0]) } });
  }

  /** Changes the chain that is being edited. */
  editChain(change: (chain: FilterChain) => Partial<FilterChain>): void {
    const channel = this.channel$.value;
    this.reshape("equalizer", (shape) => {
      if (channel === undefined) return change(shape);
      const all = shape.perChannel ?? [{ bands: [] }, { bands: [] }];
      return { perChannel: all.with(channel, { ...all[channel], ...change(all[channel]) }) };
    });
  }

  /**
   * Adds a peak band. If there is no filter, it starts an equalizer. Returns false if the filter is not an equalizer.
   */
  addBand(frequencyHz: number, gainDb: number): boolean {
    const requested = this.live.requested$.value;
    const band = { type: "peak", frequencyHz, gainDb: Math.min(gainDb, MAX_NEW_BOOST_DB), q: 1 } as const;
    if (requested === undefined) this.replace({ ...NEW_FILTERS[0], shape: { kind: "equalizer", bands: [band] } });
    else this.editChain(({ bands }) => ({ bands: bands.length < MAX_BANDS ? [...bands, band] : bands }));
    return requested === undefined || requested.shape.kind === "equalizer";
  }

  editBand(index: number, changes: Partial<EqBand>): void {
    const width = "q" in changes ? { octaves: undefined } : {};
    this.editChain(({ bands }) => ({ bands: bands.with(index, { ...bands[index], ...width, ...changes }) }));
  }

  /** Brings the peak gain to 0 dB. */
  async normalise(): Promise<void> {
    const { filter, fir } = (await this.#designed("normalised")) ?? {};
    if (filter && fir && fir.peakGainDb > GAIN_DB.min)
      this.edit({ gainDb: Math.floor((filter.gainDb - fir.peakGainDb) * 100) / 100 });
  }

  async save(format: "wav" | "txt"): Promise<void> {
    const { filter, fir } = (await this.#designed("saved")) ?? {};
    if (!filter || !fir) return;
    const name = `${filter.name.replace(/\.[a-z]{3}$/i, "")} ${fir.sampleRate}.${format}`;
    await this.#messages.attempt(() =>
      download(name, format === "wav" ? encodeWav(fir.channels, fir.sampleRate) : writeTapsText(fir)),
    );
  }

  /** Waits for the taps of the filter in the editor. If the editor has another filter by then, it tells the user. */
  async #designed(action: "normalised" | "saved"): Promise<RunningFilter | undefined> {
    const { live } = this;
    if ((await live.whenDesigned()) && live.requested$.value === live.running$.value?.filter)
      return live.running$.value;
    this.#messages.info(`The filter was not ${action}, because it changed while it was being designed.`);
    return undefined;
  }
}
