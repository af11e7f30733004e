import { BehaviorSubject } from "rxjs";
import type { Filter } from "../../filter/filter.ts";

/** Undo and redo for the filter, and the two filters of the A/B switch. */

const MAX_STEPS = 200;

interface Track {
  readonly past: (Filter | undefined)[];
  readonly future: (Filter | undefined)[];
  /** What it held when the other was switched to. */
  left?: { filter: Filter | undefined };
}

export class FilterHistory {
  readonly state$ = new BehaviorSubject({ side: 0, canUndo: false, canRedo: false });
  readonly #tracks: Track[] = [0, 1].map(() => ({ past: [], future: [] }));
  readonly #wanted$: BehaviorSubject<Filter | undefined>;
  /** Whether a handle is being dragged, or a curve is being drawn. All the edits of one drag are one undo step. */
  readonly dragging$ = new BehaviorSubject(false);
  #dragRecorded = false;

  constructor(wanted$: BehaviorSubject<Filter | undefined>) {
    this.#wanted$ = wanted$;
    this.dragging$.subscribe(() => {
      this.#dragRecorded = false;
    });
  }

  /** Call it before each edit. */
  note(before = this.#wanted$.value): void {
    if (this.#dragRecorded) return;
    this.#dragRecorded = this.dragging$.value;
    const { past, future } = this.#track;
    if (past.push(before) > MAX_STEPS) past.shift();
    future.length = 0;
    this.#publish();
  }

  undo(): void {
    this.#step(this.#track.past, this.#track.future);
  }

  redo(): void {
    this.#step(this.#track.future, this.#track.past);
  }

  /** B starts as a copy of A. Each has its own steps. */
  switchTo(side: number): void {
    if (side === this.state$.value.side) return;
    this.#track.left = { filter: this.#wanted$.value };
    this.#publish(side);
    if (this.#track.left) this.#wanted$.next(this.#track.left.filter);
  }

  get #track(): Track {
    return this.#tracks[this.state$.value.side];
  }

  #step(from: Track["past"], to: Track["past"]): void {
    // An edit that was refused has changed nothing.
    while (from.length > 0 && from.at(-1) === this.#wanted$.value) from.pop();
    if (from.length > 0) {
      to.push(this.#wanted$.value);
      this.#wanted$.next(from.pop());
    }
    this.#publish();
  }

  #publish(side = this.state$.value.side): void {
    const { past, future } = this.#tracks[side];
    this.state$.next({ side, canUndo: past.length > 0, canRedo: future.length > 0 });
  }
}
