import type { SignalGraphConfig } from "./signal-graph.ts";

/** The numbers of the signal graph worklet's inputs. The sound at `unfiltered` goes straight to the limiter. */
export const WORKLET_INPUT = { source: 0, playback: 1, unfiltered: 2 } as const;
/** The page sets the monitor mode, as an index into MONITOR_MODES. The worklet sets `howled` while it mutes a howl. */
export const WORKLET_STATE = { monitorMode: 0, howled: 1 } as const;

/** What the page passes to the signal graph's worklet. */
export interface WorkletOptions extends SignalGraphConfig {
  readonly channelNames: readonly string[];
  /** Shared memory, laid out as WORKLET_STATE says. */
  readonly state: Int32Array;
}
