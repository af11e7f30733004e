/** Snapshots and impulse responses as the speakers' positions that a correction is made from. */

import type { Fir } from "../../filter/filter.ts";
import type { Position } from "../../measure/correction/speakers.ts";
import { arrivalTime } from "../../measure/impulse.ts";
import { responsesOfImpulse } from "../../measure/response.ts";
import { inputChannels } from "./curves.ts";
import { correctable, measurementOf } from "./response.ts";
import type { Snapshot } from "./schema.ts";

/**
 * One for each channel. A delay includes the time at which its recording happened to start, so it gives an arrival
 * only against timing marks, or where `sameLatency` says that all recordings started alike.
 */
export function positionsOfSnapshot(snapshot: Snapshot, sameLatency = false): Position[] {
  const { speaker = 1, marksDelay = sameLatency ? 0 : undefined, delay } = snapshot;
  return inputChannels(snapshot).map((channel, index) => {
    const own = { ...snapshot, channels: [channel] };
    const { impulse } = measurementOf(own);
    const heard = impulse ? arrivalTime(impulse) : delay;
    const arrival = heard === undefined || marksDelay === undefined ? undefined : heard - marksDelay;
    return { speaker: speaker - 1 + index, response: correctable(own), arrival };
  });
}

/** The channels of one file share its time axis. Separate files do so only with `sameLatency`. */
export function positionsOfImpulse(fir: Fir, sameLatency = false): Position[] {
  const { channels, sampleRate } = fir;
  return responsesOfImpulse(fir).map((response, speaker) => ({
    speaker,
    response,
    arrival:
      sameLatency || channels.length > 1
        ? arrivalTime({ samples: channels[speaker], sampleRate, start: 0 })
        : undefined,
  }));
}
