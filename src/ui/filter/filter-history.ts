/** The two filters of the A/B switch, each with its own undo and redo. Every change of the filter goes through here. */

import { BehaviorSubject, Subject } from "rxjs";
import type { Filter } from "../../filter/filter.ts";
import type { LiveFilter } from "../../live/live-filter.ts";

const MAX_STEPS = 200;

/** A filter, and the channel that the editor showed for it. */
interface Step {
  readonly filter: Filter | undefined;
  readonly channel: number | undefined;
}

export interface FilterSide extends Step {
  readonly past: readonly Step[];
  readonly future: readonly Step[];
  /** True until the user first changes this side. */
  readonly isAsLaunched?: boolean;
  /** The side as it was before the newest edit, for as long as the designer may still refuse that edit. */
  readonly beforeEdit?: FilterSide;
  /** The number of the drag that made the newest edit. */
  readonly drag?: number;
}

/** The state at start-up, apart from the filter in use. Sides are numbered 0 for A and 1 for B. */
export interface InitialSides {
  /** The side that is not in use. Absent if the user has never switched. */
  readonly other?: { readonly side: number; readonly filter: Filter | undefined };
  /** The stored filter, if a filter from the command line has taken its place. Undo brings it back. */
  readonly displaced?: Filter;
}

/** Returns the channel that the editor opens on. If only single channels have bands, that is the first of them. */
export function initialChannel(filter: Filter | undefined): number | undefined {
  if (filter?.shape.kind !== "equalizer" || filter.shape.bands.length > 0 || !filter.shape.perChannel) return undefined;
  return Math.max(
    0,
    filter.shape.perChannel.findIndex(({ bands }) => bands.length > 0),
  );
}

const stepOf = (filter: Filter | undefined): Step => ({ filter, channel: initialChannel(filter) });

const withoutSteps = ({ filter, channel, beforeEdit }: FilterSide): FilterSide => ({
  filter,
  channel,
  past: [],
  future: [],
  beforeEdit: beforeEdit && withoutSteps(beforeEdit),
});

export class FilterHistory {
  readonly state$ = new BehaviorSubject({ side: 0, canUndo: false, canRedo: false });
  /** Emits after each change, with the side in use and the other side. */
  readonly changes$ = new Subject<{ side: number; current: FilterSide; other?: FilterSide }>();
  /** The channel whose own bands are being edited. Undefined for the bands that all channels share. */
  readonly channel$ = new BehaviorSubject<number | undefined>(undefined);
  /** Whether a handle is being dragged, or a curve is being drawn. All the edits of one drag are one undo step. */
  readonly dragging$ = new BehaviorSubject(false);
  readonly #live: LiveFilter;
  #side: number;
  #current: FilterSide;
  #other: FilterSide | undefined;
  #dragCount = 0;

  constructor(live: LiveFilter, { other, displaced }: InitialSides = {}) {
    const launched = { past: [], future: [], isAsLaunched: true };
    this.#live = live;
    this.#side = other ? 1 - other.side : 0;
    this.#current = { ...stepOf(live.requested$.value), ...launched, past: displaced ? [stepOf(displaced)] : [] };
    this.#other = other && { ...stepOf(other.filter), ...launched };
    this.#publish();
    this.channel$.subscribe((channel) => {
      this.#current = { ...this.#current, channel };
    });
    this.dragging$.subscribe(() => this.#dragCount++);
    live.running$.subscribe((running) => {
      const accept = (side: FilterSide) =>
        side.filter === running?.filter ? { ...side, beforeEdit: undefined } : side;
      [this.#current, this.#other] = [accept(this.#current), this.#other && accept(this.#other)];
    });
    // A refused edit leaves no trace: it is no step to undo, and the steps to redo are still there.
    live.refused$.subscribe((refused) => {
      const rollBack = (side: FilterSide) => (side.filter === refused && side.beforeEdit) || side;
      this.#other &&= rollBack(this.#other);
      this.#use(rollBack(this.#current));
    });
  }

  /** Changes the filter on the side in use, as a step that can be undone. */
  edit(filter: Filter | undefined, channel: number | undefined): void {
    const before = this.#current;
    const drag = this.dragging$.value ? this.#dragCount : undefined;
    const continuesDrag = drag !== undefined && drag === before.drag;
    const past = continuesDrag ? before.past : [...before.past, this.#step].slice(-MAX_STEPS);
    const isRunning = filter === this.#live.running$.value?.filter;
    this.#use({ filter, channel, past, future: [], drag, beforeEdit: isRunning ? undefined : before });
  }

  undo(): void {
    const { past, future } = this.#current;
    const step = past.at(-1);
    if (step) this.#use({ ...step, past: past.slice(0, -1), future: [...future, this.#step] });
  }

  redo(): void {
    const { past, future } = this.#current;
    const step = future.at(-1);
    if (step) this.#use({ ...step, past: [...past, this.#step], future: future.slice(0, -1) });
  }

  /** Switches to side A (0) or B (1). B starts as a copy of A. */
  switchTo(side: number): void {
    if (side === this.#side) return;
    const next = this.#other ?? withoutSteps(this.#current);
    [this.#side, this.#other] = [side, this.#current];
    this.#use(next);
  }

  /** Switches to a side, and gives it back a filter that it had before. */
  revert(side: number, filter: Filter): void {
    this.switchTo(side);
    if (this.#current.past.at(-1)?.filter === filter) this.undo();
    else if (this.#current.filter !== filter) this.edit(filter, initialChannel(filter));
  }

  get #step(): Step {
    return { filter: this.#current.filter, channel: this.#current.channel };
  }

  /**
   * Only a new edit can be refused. An earlier filter comes back even if it does not suit the present sample rate,
   * because refusing it would put another filter in its place.
   */
  #use(side: FilterSide): void {
    this.#current = side;
    this.#live.request(side.filter, { acceptIfInvalid: !side.beforeEdit });
    this.#publish();
  }

  #publish(): void {
    const [side, current, other] = [this.#side, this.#current, this.#other];
    this.channel$.next(current.channel);
    this.state$.next({ side, canUndo: current.past.length > 0, canRedo: current.future.length > 0 });
    this.changes$.next({ side, current, other });
  }
}
