import { BehaviorSubject } from "rxjs";
import type { Filter } from "../../filter/filter.ts";

/** Undo and redo for the filter, kept separately for the two sides of the A/B switch. */

const MAX_STEPS = 200;

interface SideHistory {
  readonly past: (Filter | undefined)[];
  readonly future: (Filter | undefined)[];
  /** The filter that this side had when the user switched to the other side. */
  saved?: { filter: Filter | undefined };
}

export class FilterHistory {
  readonly state$ = new BehaviorSubject({ side: 0, canUndo: false, canRedo: false });
  readonly #sides: SideHistory[] = [0, 1].map(() => ({ past: [], future: [] }));
  readonly #requested$: BehaviorSubject<Filter | undefined>;
  /** Whether a handle is being dragged, or a curve is being drawn. All the edits of one drag are one undo step. */
  readonly dragging$ = new BehaviorSubject(false);
  #dragRecorded = false;

  constructor(requested$: BehaviorSubject<Filter | undefined>) {
    this.#requested$ = requested$;
    this.dragging$.subscribe(() => {
      this.#dragRecorded = false;
    });
  }

  /** Records an undo step. Call this before each edit. */
  recordStep(before = this.#requested$.value): void {
    if (this.#dragRecorded) return;
    this.#dragRecorded = this.dragging$.value;
    const { past, future } = this.#current;
    if (past.push(before) > MAX_STEPS) past.shift();
    future.length = 0;
    this.#publish();
  }

  undo(): void {
    this.#step(this.#current.past, this.#current.future);
  }

  redo(): void {
    this.#step(this.#current.future, this.#current.past);
  }

  /** Switches to side A (0) or B (1). B starts as a copy of A, and each side has its own undo steps. */
  switchTo(side: number): void {
    if (side === this.state$.value.side) return;
    this.#current.saved = { filter: this.#requested$.value };
    this.#publish(side);
    if (this.#current.saved) this.#requested$.next(this.#current.saved.filter);
  }

  get #current(): SideHistory {
    return this.#sides[this.state$.value.side];
  }

  #step(from: SideHistory["past"], to: SideHistory["past"]): void {
    // A refused edit has changed nothing, so its step is skipped.
    while (from.length > 0 && from.at(-1) === this.#requested$.value) from.pop();
    if (from.length > 0) {
      to.push(this.#requested$.value);
      this.#requested$.next(from.pop());
    }
    this.#publish();
  }

  #publish(side = this.state$.value.side): void {
    const { past, future } = this.#sides[side];
    this.state$.next({ side, canUndo: past.length > 0, canRedo: future.length > 0 });
  }
}
