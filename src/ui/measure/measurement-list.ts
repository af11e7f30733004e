/** Holds every measurement that was made or opened in this window. Only the user removes one. */

import { BehaviorSubject, map } from "rxjs";
import type { CorrectionFilter } from "../../api/correct.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { LibraryState } from "../snapshots/library.ts";
import { derive } from "../state/derive.ts";
import { snapshots as host } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";

/**
 * What a measurement is of. Only measurements of one kind can be averaged and corrected together. "speaker" is one known
 * speaker, and "response" is both speakers or an unknown one. A "verification" was made through a correction.
 */
export type MeasurementKind = "speaker" | "response" | "spectrum" | "filter" | "verification";

export interface ListedMeasurement {
  readonly measurement: Measurement;
  readonly kind: MeasurementKind;
  /** False if the measurement was replaced or unticked. It is in use only if its kind is the current one as well. */
  readonly included: boolean;
  /** True if the measurement came from a snapshot, or has been kept as one. */
  readonly saved: boolean;
  /** The note and the colour of the snapshot that the measurement came from. */
  readonly labels?: Pick<Snapshot, "note" | "colour">;
  /** The live filter that was measured, or that a verification was played through. */
  readonly filter?: RunningFilter;
  /** The correction that a verification tests. */
  readonly design?: CorrectionFilter;
}

export type NewMeasurement = Omit<ListedMeasurement, "included">;

interface Contents {
  readonly entries: readonly ListedMeasurement[];
  /** The kind of the measurements that are in use. */
  readonly kind?: MeasurementKind;
}

/** A snapshot rounds its levels by less than this. */
const ROUNDING_DB = 0.001;

const inUse = ({ entries, kind }: Contents) => entries.filter((each) => each.included && each.kind === kind);
const namesOf = (entries: readonly NewMeasurement[]) => entries.map(({ measurement }) => measurement.name).join(", ");

/** Returns whether `opened` is a stored copy of `listed`. */
function isCopy(opened: Measurement, listed: Measurement): boolean {
  return (
    opened.time === listed.time &&
    opened.speaker === listed.speaker &&
    opened.fileChannel === (listed.fileChannel ?? 0) &&
    opened.levels.length === listed.levels.length &&
    Array.from(opened.levels).every((db, point) => Math.abs(db - listed.levels[point]) < ROUNDING_DB)
  );
}

export class MeasurementList {
  readonly #contents$ = new BehaviorSubject<Contents>({ entries: [] });
  readonly entries$ = derive(this.#contents$.pipe(map(({ entries }) => entries)));
  /** The measurements that are averaged and corrected. It does not emit if only their saved state changes. */
  readonly inUse$ = derive(
    this.#contents$.pipe(map(inUse)),
    (a, b) => a.length === b.length && a.every((each, index) => each.measurement === b[index].measurement),
  );
  /** The selected measurement. Every view except the magnitude shows only this one, and a snapshot saves it. */
  readonly chosen$ = new BehaviorSubject<Measurement | undefined>(undefined);
  readonly #library: LibraryState;
  readonly #messages: Messages;
  readonly #snapshotIds = new WeakMap<Measurement, string>();
  readonly #saving = new Set<Measurement>();

  constructor(library: LibraryState, messages: Messages) {
    this.#library = library;
    this.#messages = messages;
  }

  /** The measurements that closing the window would lose. */
  get unsaved(): Measurement[] {
    return this.entries$.value.filter(({ saved }) => !saved).map(({ measurement }) => measurement);
  }

  entryOf(measurement: Measurement): ListedMeasurement | undefined {
    return this.entries$.value.find((each) => each.measurement === measurement);
  }

  /**
   * Adds the channels of one measurement, and puts them in use. They join the speaker's earlier positions if `asPosition`
   * is true, and otherwise set them aside. A snapshot that is already listed takes the place of its entry.
   */
  add(channels: readonly NewMeasurement[], asPosition: boolean): void {
    const [{ kind, measurement: latest }] = channels;
    const speakers = channels.map(({ measurement }) => measurement.speaker);
    const earlier = this.entries$.value
      .filter((each) => !channels.some(({ saved, measurement }) => saved && isCopy(measurement, each.measurement)))
      .map((each) =>
        !asPosition && each.kind === kind && speakers.includes(each.measurement.speaker)
          ? { ...each, included: false }
          : each,
      );
    const entries = [...earlier, ...channels.map((each) => ({ ...each, included: true }))];
    this.#change({ entries, kind: kind === "verification" ? this.#contents$.value.kind : kind });
    this.chosen$.next(latest);
  }

  /** Puts a measurement in use, together with the included ones of its kind, or takes it out of use. */
  setInUse(measurement: Measurement, included: boolean): void {
    const kind = (included ? this.entryOf(measurement) : this.#contents$.value)?.kind;
    this.#change({ entries: this.#entriesWith(measurement, { included }), kind }, measurement);
  }

  remove(measurement: Measurement): void {
    const index = this.entries$.value.findIndex((each) => each.measurement === measurement);
    const removed = this.entries$.value[index];
    if (removed === undefined) return;
    this.#setEntries(this.entries$.value.toSpliced(index, 1));
    this.chosen$.next((this.inUse$.value.at(-1) ?? this.entries$.value.at(-1))?.measurement);
    const restore = () => {
      this.#setEntries(this.entries$.value.toSpliced(index, 0, removed));
      this.chosen$.next(measurement);
    };
    this.#messages.info(`${measurement.name} was removed.`, { action: { label: "Undo", run: restore } });
  }

  /** Saves a measurement as a snapshot, unless it has been kept before and that snapshot still exists. */
  async keep(measurement: Measurement): Promise<void> {
    if (this.#saving.has(measurement)) return;
    this.#saving.add(measurement);
    try {
      const earlierId = this.#snapshotIds.get(measurement);
      if (earlierId !== undefined && (await host.read(earlierId).catch(() => undefined)))
        return this.#messages.info(`${measurement.name} is saved as a snapshot.`, { topic: "saved", ms: 3000 });
      const { note, colour = this.#library.nextColour() } = this.entryOf(measurement)?.labels ?? {};
      const id = await this.#library.add({ ...measurementToSnapshot(measurement), note, colour });
      if (id === undefined) return;
      this.#snapshotIds.set(measurement, id);
      this.#setEntries(this.#entriesWith(measurement, { saved: true }));
    } finally {
      this.#saving.delete(measurement);
    }
  }

  async keepAll(): Promise<void> {
    for (const measurement of this.unsaved) await this.keep(measurement);
  }

  #entriesWith(measurement: Measurement, changes: Partial<ListedMeasurement>): ListedMeasurement[] {
    return this.entries$.value.map((each) => (each.measurement === measurement ? { ...each, ...changes } : each));
  }

  #setEntries(entries: readonly ListedMeasurement[]): void {
    this.#contents$.next({ ...this.#contents$.value, entries });
  }

  /** Names the measurements that go out of use, except the one that the user has just `unticked`. */
  #change(contents: Contents, unticked?: Measurement): void {
    const wasInUse = new Set(this.inUse$.value.map(({ measurement }) => measurement));
    const staying = inUse(contents);
    const setAside = contents.entries.filter(
      (each) => wasInUse.has(each.measurement) && !staying.includes(each) && each.measurement !== unticked,
    );
    this.#contents$.next(contents);
    if (setAside.length === 0) this.#messages.dismiss("set aside");
    else
      this.#messages.info(`Set aside: ${namesOf(setAside)}. To go back, choose one below the plot and tick “Use”.`, {
        topic: "set aside",
      });
  }
}
