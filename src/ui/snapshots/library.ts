/** The state of the snapshot library: its listing, the snapshots on the plot, and those that could not be saved yet. */

import {
  BehaviorSubject,
  combineLatest,
  concatMap,
  distinctUntilChanged,
  Subject,
  startWith,
  switchMap,
  throttleTime,
} from "rxjs";
import type { Settings } from "../../formats/settings.ts";
import { averageSnapshots } from "../../formats/snapshot/average.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { type Entry, type Labels, type Listing, newId, seriesOf } from "../../formats/snapshot/listing.ts";
import { COLOUR_COUNT, type Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import { derive } from "../state/derive.ts";
import { snapshots as host } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";
import { colourOf, type Overlay, overlayName } from "./overlays.ts";

/** The two sides of a difference. With no `compared`, the live input is compared. */
export interface ComparedOverlays {
  readonly compared?: Overlay;
  readonly reference: Overlay;
}

type OverlaySetting = Settings["overlays"][number];

export const PAGE_LENGTH = 50;

/** Equal lists are not published, because the plot would draw every overlay again. */
const sameOverlays = (a: readonly Overlay[], b: readonly Overlay[]) =>
  a.length === b.length &&
  a.every((overlay, index) => Object.entries(overlay).every(([key, value]) => Reflect.get(b[index], key) === value));

export class LibraryState {
  readonly query$ = new BehaviorSubject({ search: "", limit: PAGE_LENGTH });
  readonly listing$ = new BehaviorSubject<Listing | undefined>(undefined);
  readonly overlays$ = new BehaviorSubject<readonly Overlay[]>([]);
  /**
   * The id of the overlay that is drawn bold. If that one is not on the plot, the overlay that was added last is bold.
   */
  readonly chosen$ = new BehaviorSubject<string | undefined>(undefined);
  /** The ids of the two overlays whose difference the user has asked for. */
  readonly referenceId$ = new BehaviorSubject<string | undefined>(undefined);
  readonly comparedId$ = new BehaviorSubject<string | undefined>(undefined);
  /** Undefined unless the reference is on the plot. */
  readonly compared$ = derive(
    combineLatest([this.overlays$, this.comparedId$, this.referenceId$], (overlays, ...ids) => {
      const [compared, reference] = ids.map((id) => overlays.find((overlay) => overlay.id === id));
      return reference && { compared, reference };
    }),
  );
  /** The snapshots that could not be saved, by id. They stay here until they are saved or discarded. */
  readonly unsaved$ = new BehaviorSubject<ReadonlyMap<string, Snapshot>>(new Map());
  readonly #settings: SettingsState;
  readonly #messages: Messages;
  readonly #changed$ = new Subject<void>();
  /** A cache of the snapshots that are on the plot. */
  #loaded = new Map<string, Snapshot>();
  #saving = 0;
  #lastColour = -1;

  constructor(settings: SettingsState, messages: Messages) {
    this.#settings = settings;
    this.#messages = messages;
    const changes$ = this.#changed$.pipe(
      throttleTime(300, undefined, { leading: true, trailing: true }),
      startWith(undefined),
    );
    combineLatest([this.query$, settings.select(({ workspace }) => workspace === "snapshots"), changes$])
      .pipe(switchMap(async ([query, open]) => (open ? await host.list(query).catch(messages.error) : undefined)))
      .subscribe((listing) => listing && this.listing$.next(listing));
    combineLatest([settings.select(({ overlays }) => overlays), changes$])
      .pipe(
        concatMap(() => this.#resolve(settings.value.overlays)),
        distinctUntilChanged(sameOverlays),
      )
      .subscribe(this.overlays$);
  }

  /** Whether closing the window now would lose a snapshot. */
  get hasUnsaved(): boolean {
    return this.#saving > 0 || this.unsaved$.value.size > 0;
  }

  /** Reads the listing from the host again. */
  refresh(): void {
    this.#changed$.next();
  }

  /**
   * Returns the colour that the plot uses least. Among equals, it returns the next one after the colour it returned
   * last.
   */
  nextColour(): number {
    const uses = (colour: number) =>
      this.overlays$.value.filter((overlay) => overlay.colour === colourOf({ colour })).length;
    const candidates = Array.from({ length: COLOUR_COUNT }, (_, step) => (this.#lastColour + 1 + step) % COLOUR_COUNT);
    this.#lastColour = candidates.reduce((best, colour) => (uses(colour) < uses(best) ? colour : best));
    return this.#lastColour;
  }

  /** Saves the snapshot, and then puts it on the plot. */
  async add(snapshot: Snapshot, offsetDb = 0): Promise<void> {
    const id = newId();
    if (!(await this.save(id, { colour: this.nextColour(), ...snapshot }))) return;
    this.#setShown(id, { id, member: id, offsetDb });
    this.chosen$.next(id);
    this.#messages.info(`Saved ${titleOf(snapshot)}.`, { topic: "saved", ms: 3000 });
  }

  /** Resolves to whether the host has saved the snapshot. If it has not, the snapshot joins the unsaved ones. */
  async save(id: string, snapshot: Snapshot): Promise<boolean> {
    this.#saving++;
    try {
      await host.save(id, snapshot);
      this.discardUnsaved(id);
      this.#changed$.next();
      return true;
    } catch (error) {
      this.unsaved$.next(new Map(this.unsaved$.value).set(id, snapshot));
      this.#messages.error(
        `${messageOf(error)} The snapshot is kept in this window, to save again or export.`,
        "unsaved",
      );
      this.#settings.open("snapshots");
      return false;
    } finally {
      this.#saving--;
    }
  }

  async retry(): Promise<void> {
    for (const [id, snapshot] of this.unsaved$.value) if (!(await this.save(id, snapshot))) return;
    this.#messages.dismiss("unsaved");
  }

  discardUnsaved(id: string): void {
    if (this.unsaved$.value.has(id))
      this.unsaved$.next(new Map([...this.unsaved$.value].filter(([each]) => each !== id)));
  }

  show({ id, first }: Entry, changes: Partial<OverlaySetting> = {}): void {
    this.#setShown(id, {
      id,
      member: first,
      offsetDb: 0,
      ...this.#settings.value.overlays.find((shown) => shown.id === id),
      ...changes,
    });
  }

  hide(id: string): void {
    this.#setShown(id, undefined);
  }

  async relabel({ first }: Entry, labels: Labels): Promise<void> {
    await host.relabel(first, labels).catch(this.#messages.error);
    this.#loaded.delete(first);
    this.#changed$.next();
  }

  async delete({ id, summary }: Entry): Promise<void> {
    const shown = this.#settings.value.overlays.find((each) => each.id === id);
    const setDeleted = async (deleted: boolean) => {
      await host.setDeleted(id, deleted);
      this.#setShown(id, deleted ? undefined : shown);
      this.#changed$.next();
    };
    const undo = { label: "Undo", run: () => setDeleted(false).catch(this.#messages.error) };
    await setDeleted(true).then(
      () => this.#messages.info(`${summary ? titleOf(summary) : id} was deleted.`, { action: undo }),
      this.#messages.error,
    );
  }

  async averageShown(): Promise<void> {
    const shown = this.overlays$.value.map(({ snapshot, name }) => ({ ...snapshot, name }));
    await this.#messages.attempt(() => this.add(averageSnapshots(shown)));
  }

  #setShown(id: string, shown: OverlaySetting | undefined): void {
    const { overlays } = this.#settings.value;
    const others = overlays.filter((each) => each.id !== id);
    const index = overlays.findIndex((each) => each.id === id);
    this.#settings.change({ overlays: shown ? others.toSpliced(index < 0 ? others.length : index, 0, shown) : others });
  }

  async #resolve(shown: readonly OverlaySetting[]): Promise<Overlay[]> {
    const cache = new Map<string, Snapshot>();
    const load = async (id: string) => {
      const snapshot = cache.get(id) ?? this.#loaded.get(id) ?? (await host.read(id));
      cache.set(id, snapshot);
      return snapshot;
    };
    const overlays = shown.map(async ({ id, member, offsetDb }): Promise<Overlay[]> => {
      try {
        const snapshot = await load(member);
        const labelled = seriesOf(member) === id ? await load((await host.members(id))[0]) : snapshot;
        return [{ id, snapshot, offsetDb, name: overlayName(snapshot, titleOf(labelled)), colour: colourOf(labelled) }];
      } catch (error) {
        this.#messages.error(error);
        this.hide(id);
        return [];
      }
    });
    const resolved = (await Promise.all(overlays)).flat();
    this.#loaded = cache;
    return resolved;
  }
}
