/** The snapshots: the list, what is on the plot, and what could not be saved yet. */

import { BehaviorSubject, combineLatest, concatMap, Subject, startWith, switchMap, throttleTime } from "rxjs";
import type { Settings } from "../../formats/settings.ts";
import { averageSnapshots } from "../../formats/snapshot/average.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { type Entry, type Listing, newId, seriesOf } from "../../formats/snapshot/listing.ts";
import { COLOUR_COUNT, type Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import { derive } from "../state/derive.ts";
import { snapshots as host } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";
import { colourOf, type Overlay, overlayName } from "./overlays.ts";

/** Ids of overlays. With no `from`, it is the live input less the other. */
export interface Difference {
  readonly from?: string;
  readonly less: string;
}

/** The overlays that a `Difference` names. With no `compared`, the live input is compared. */
export interface ComparedOverlays {
  readonly compared?: Overlay;
  readonly reference: Overlay;
}

type Shown = Settings["overlays"][number];
type Labels = Pick<Snapshot, "name" | "note" | "colour">;

export const PAGE_LENGTH = 50;

export class LibraryState {
  readonly query$ = new BehaviorSubject({ search: "", limit: PAGE_LENGTH });
  readonly listing$ = new BehaviorSubject<Listing | undefined>(undefined);
  readonly overlays$ = new BehaviorSubject<readonly Overlay[]>([]);
  /** The id of the one that is drawn bold. Where that is not on the plot, the last that was put there is. */
  readonly chosen$ = new BehaviorSubject<string | undefined>(undefined);
  readonly difference$ = new BehaviorSubject<Difference | undefined>(undefined);
  /** Undefined unless both sides of the difference are on the plot. */
  readonly compared$ = derive(
    combineLatest([this.overlays$, this.difference$], (overlays, difference): ComparedOverlays | undefined => {
      const [compared, reference] = [difference?.from, difference?.less].map((id) =>
        overlays.find((overlay) => overlay.id === id),
      );
      return reference && (compared || difference?.from === undefined) ? { compared, reference } : undefined;
    }),
  );
  /** By id. They stay here until they are saved or given up. */
  readonly unsaved$ = new BehaviorSubject<ReadonlyMap<string, Snapshot>>(new Map());
  readonly #settings: SettingsState;
  readonly #messages: Messages;
  readonly #changed$ = new Subject<void>();
  /** Only what is on the plot is kept. */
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
      .pipe(concatMap(() => this.#resolve(settings.value.overlays)))
      .subscribe((overlays) => this.#publish(overlays));
  }

  /** Whether closing the window now would lose a snapshot. */
  get hasUnsaved(): boolean {
    return this.#saving > 0 || this.unsaved$.value.size > 0;
  }

  /** Reads the list again. */
  refresh(): void {
    this.#changed$.next();
  }

  /** Of those that the plot uses least, the next after the last that was taken. */
  takeColour(): number {
    const uses = (colour: number) =>
      this.overlays$.value.filter((overlay) => overlay.colour === colourOf({ colour })).length;
    const inTurn = Array.from({ length: COLOUR_COUNT }, (_, step) => (this.#lastColour + 1 + step) % COLOUR_COUNT);
    this.#lastColour = inTurn.reduce((best, colour) => (uses(colour) < uses(best) ? colour : best));
    return this.#lastColour;
  }

  /** Saves it, and then puts it on the plot. */
  async add(snapshot: Snapshot, offsetDb = 0): Promise<void> {
    const id = newId();
    if (!(await this.save(id, { colour: this.takeColour(), ...snapshot }))) return;
    this.#setShown(id, { id, member: id, offsetDb });
    this.chosen$.next(id);
    this.#messages.say(`Saved ${titleOf(snapshot)}.`, { topic: "saved", ms: 3000 });
  }

  /** Resolves to whether the host has it safe. Otherwise it is among the unsaved. */
  async save(id: string, snapshot: Snapshot): Promise<boolean> {
    this.#saving++;
    try {
      await host.save(id, snapshot);
      this.giveUp(id);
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

  giveUp(id: string): void {
    if (this.unsaved$.value.has(id))
      this.unsaved$.next(new Map([...this.unsaved$.value].filter(([each]) => each !== id)));
  }

  show({ id, first }: Entry, changes: Partial<Shown> = {}): void {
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
      () => this.#messages.say(`${summary ? titleOf(summary) : id} was deleted.`, { action: undo }),
      this.#messages.error,
    );
  }

  async averageShown(): Promise<void> {
    try {
      await this.add(averageSnapshots(this.overlays$.value.map(({ snapshot, name }) => ({ ...snapshot, name }))));
    } catch (error) {
      this.#messages.error(error);
    }
  }

  #setShown(id: string, shown: Shown | undefined): void {
    const { overlays } = this.#settings.value;
    const others = overlays.filter((each) => each.id !== id);
    const place = overlays.findIndex((each) => each.id === id);
    this.#settings.change({ overlays: shown ? others.toSpliced(place < 0 ? others.length : place, 0, shown) : others });
  }

  async #resolve(shown: readonly Shown[]): Promise<Overlay[]> {
    const kept = new Map<string, Snapshot>();
    const load = async (id: string) => {
      const snapshot = kept.get(id) ?? this.#loaded.get(id) ?? (await host.read(id));
      kept.set(id, snapshot);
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
    this.#loaded = kept;
    return resolved;
  }

  /** Only where something has changed, since the plot then draws them all again. */
  #publish(overlays: readonly Overlay[]): void {
    const before = this.overlays$.value;
    const same = (a: Overlay, b: Overlay) =>
      Object.entries(a).every(([key, value]) => b[key as keyof Overlay] === value);
    if (overlays.length !== before.length || !overlays.every((overlay, index) => same(overlay, before[index])))
      this.overlays$.next(overlays);
  }
}
