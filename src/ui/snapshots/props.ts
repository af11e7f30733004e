import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { SharedState } from "../state/shared-state.ts";
import type { LibraryState } from "./library.ts";
import type { RecordingState } from "./recording.ts";

export interface SnapshotsProps extends SharedState {
  readonly library: LibraryState;
  readonly recording: RecordingState;
  openInMeasure(snapshot: Snapshot): void;
}
