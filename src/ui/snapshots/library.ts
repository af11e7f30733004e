/** The state of the snapshot library: its listing, the snapshots on the plot, and those that could not be saved yet. */

import {
  BehaviorSubject,
  combineLatest,
  concatMap,
  distinctUntilChanged,
  type Observable,
  Subject,
  startWith,
  switchMap,
  throttleTime,
} from "rxjs";
import { averageSnapshots } from "../../formats/snapshot/average.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { type Entry, type Labels, type Listing, newId, seriesOf } from "../../formats/snapshot/listing.ts";
import { COLOUR_COUNT, type Snapshot } from "../../formats/snapshot/schema.ts";
import { messageOf } from "../../input-error.ts";
import { derive } from "../state/derive.ts";
import { HOST_GONE, snapshots as host } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";
import { colourOf, type Overlay, overlayName } from "./overlays.ts";
import { type Placement, placementOf, withHidden, withShown } from "./placements.ts";

/** The two sides of a difference. With no `compared`, the live input is compared. */
export interface ComparedOverlays {
  readonly compared?: Overlay;
  readonly reference: Overlay;
}

interface Deletion {
  readonly entry: Entry;
  readonly wasShown: boolean;
}

export const PAGE_LENGTH = 50;

/** Equal lists are not published, because the plot would draw every overlay again. */
const sameOverlays = (a: readonly Overlay[], b: readonly Overlay[]) =>
  a.length === b.length &&
  a.every((overlay, index) => Object.entries(overlay).every(([key, value]) => Reflect.get(b[index], key) === value));

export class LibraryState {
  readonly query$ = new BehaviorSubject({ search: "", limit: PAGE_LENGTH });
  readonly listing$ = new BehaviorSubject<Listing | undefined>(undefined);
  readonly overlays$ = new BehaviorSubject<readonly Overlay[]>([]);
  /** The id of the overlay that the user has chosen to draw bold. */
  readonly chosen$: Observable<string>;
  /** Undefined unless the reference is on the plot. */
  readonly compared$: BehaviorSubject<ComparedOverlays | undefined>;
  /** The snapshots that could not be saved, by id. They stay here until they are saved or discarded. */
  readonly unsaved$ = new BehaviorSubject<ReadonlyMap<string, Snapshot>>(new Map());
  readonly #settings: SettingsState;
  readonly #messages: Messages;
  readonly #changed$ = new Subject<void>();
  /** A cache of the snapshots that are on the plot. */
  #loaded = new Map<string, Snapshot>();
  /** The deletions that can be undone, oldest first. */
  readonly #deletions = new Set<Deletion>();
  /** Resolves once the host has answered every change of a label so far. */
  #relabelled: Promise<unknown> = Promise.resolve();
  #saving = 0;
  #lastColour = -1;

  constructor(settings: SettingsState, messages: Messages) {
    this.#settings = settings;
    this.#messages = messages;
    this.chosen$ = settings.select(({ chosenOverlay }) => chosenOverlay);
    const comparedIds$ = settings.select(({ comparison }) => [comparison.comparedId, comparison.referenceId]);
    this.compared$ = derive(
      combineLatest([this.overlays$, comparedIds$], (overlays, ids): ComparedOverlays | undefined => {
        const [compared, reference] = ids.map((id) => overlays.find((overlay) => overlay.id === id));
        return reference && { compared, reference };
      }),
    );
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

  /** Whether closing the window now would lose a snapshot, or interrupt a change to the library. */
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

  /** Saves the snapshot, and then puts it on the plot. Resolves to its id, or to undefined if it was not saved. */
  async add(snapshot: Snapshot, offsetDb = 0): Promise<string | undefined> {
    const id = newId();
    if (!(await this.save(id, { colour: this.nextColour(), ...snapshot }))) return undefined;
    this.show({ id, first: id }, { offsetDb });
    this.#settings.change({ chosenOverlay: id });
    this.#messages.info(`Saved ${titleOf(snapshot)}.`, { topic: "saved", ms: 3000 });
    return id;
  }

  /** Resolves to whether the host has saved the snapshot. If it has not, the snapshot joins the unsaved ones. */
  async save(id: string, snapshot: Snapshot): Promise<boolean> {
    try {
      await this.#whileSaving(host.save(id, snapshot));
      this.#removeUnsaved(id);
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
    }
  }

  async retry(): Promise<void> {
    for (const [id, snapshot] of this.unsaved$.value) if (!(await this.save(id, snapshot))) return;
    this.#messages.dismiss("unsaved");
  }

  /** Discards an unsaved snapshot, and offers to undo that. */
  discard(id: string): void {
    const snapshot = this.unsaved$.value.get(id);
    if (!snapshot) return;
    this.#removeUnsaved(id);
    const undo = { label: "Undo", run: () => this.unsaved$.next(new Map(this.unsaved$.value).set(id, snapshot)) };
    this.#messages.info(`${titleOf(snapshot)} was discarded.`, { topic: id, action: undo });
  }

  show({ id, first }: Pick<Entry, "id" | "first">, changes: Partial<Placement> = {}): void {
    const { value } = this.#settings;
    this.#settings.change(withShown(value, { ...placementOf(value, id, first), ...changes }));
  }

  hide(...ids: string[]): void {
    this.#settings.change(withHidden(this.#settings.value, ids));
  }

  async relabel({ first }: Entry, labels: Labels): Promise<void> {
    const request = host.relabel(first, labels).catch(this.#messages.error);
    this.#relabelled = this.#relabelled.then(() => request);
    await request;
    this.#loaded.delete(first);
    this.#changed$.next();
  }

  /** Moves a snapshot or a series into the trash folder. */
  async delete(entry: Entry): Promise<void> {
    const deletion = { entry, wasShown: this.#isShown(entry.id) };
    this.hide(entry.id);
    try {
      // A click on Delete also enters the name or note that was being typed, which must reach the file first.
      await this.#whileSaving(this.#relabelled.then(() => host.setDeleted(entry.id, true)));
    } catch (error) {
      if (deletion.wasShown) this.show(entry);
      return this.#messages.error(error);
    }
    this.#deletions.add(deletion);
    this.#changed$.next();
    const undo = { label: "Undo", run: () => this.#restore(deletion) };
    const name = entry.summary ? titleOf(entry.summary) : entry.id;
    this.#messages.info(`${name} was deleted.`, { topic: entry.id, action: undo });
  }

  /** Restores the snapshot that was deleted last in this window. Returns false if there is none. */
  undoDelete(): boolean {
    const deletion = [...this.#deletions].at(-1);
    if (deletion) this.#restore(deletion);
    return deletion !== undefined;
  }

  async averageShown(): Promise<void> {
    const shown = this.overlays$.value.map(({ snapshot, name }) => ({ ...snapshot, name }));
    await this.#messages.attempt(() => this.add(averageSnapshots(shown)));
  }

  async #restore(deletion: Deletion): Promise<void> {
    const { entry, wasShown } = deletion;
    this.#deletions.delete(deletion);
    this.#messages.dismiss(entry.id);
    try {
      await this.#whileSaving(host.setDeleted(entry.id, false));
    } catch (error) {
      this.#deletions.add(deletion);
      return this.#messages.error(error);
    }
    if (wasShown) this.show(entry);
    this.#changed$.next();
  }

  #whileSaving(request: Promise<unknown>): Promise<unknown> {
    this.#saving++;
    return request.finally(() => this.#saving--);
  }

  #isShown(id: string): boolean {
    return this.#settings.value.overlays.some((overlay) => overlay.id === id);
  }

  #removeUnsaved(id: string): void {
    if (this.unsaved$.value.has(id))
      this.unsaved$.next(new Map([...this.unsaved$.value].filter(([each]) => each !== id)));
  }

  async #resolve(shown: readonly Placement[]): Promise<Overlay[]> {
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
        // A snapshot that was hidden or deleted while it loaded needs no message.
        if (this.#isShown(id)) this.#messages.error(error);
        if (messageOf(error) === HOST_GONE) return this.overlays$.value.filter((overlay) => overlay.id === id);
        this.#settings.change(withHidden(this.#settings.value, [id], { forgetMember: true }));
        return [];
      }
    });
    const resolved = (await Promise.all(overlays)).flat();
    this.#loaded = cache;
    return resolved;
  }
}
