import type { SharedState } from "../state/shared-state.ts";
import type { FilterState } from "./filter-state.ts";

export interface FilterProps extends SharedState {
  readonly filter: FilterState;
}
