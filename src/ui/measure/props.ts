import type { BehaviorSubject } from "rxjs";
import type { FilterState } from "../filter/filter-state.ts";
import type { LibraryState } from "../snapshots/library.ts";
import type { SharedState } from "../state/shared-state.ts";
import type { CorrectingState } from "./correcting.ts";
import type { MeasuringState } from "./measuring.ts";
import type { ViewSettings } from "./view-options.ts";

export interface MeasureProps extends SharedState {
  readonly filter: FilterState;
  readonly library: LibraryState;
  readonly correcting: CorrectingState;
  readonly measuring: MeasuringState;
  readonly viewSettings$: BehaviorSubject<ViewSettings>;
}
