/** Calculates the room parameters of ISO 3382 and the speech transmission index from impulse responses. */

import { InputError } from "../input-error.ts";
import { checkImpulseRate, type ImpulseResponse } from "../measure/impulse.ts";
import { measureRoom, type Room } from "../measure/room/room.ts";

export interface RoomOptions {
  /** The number of bands in an octave. The default is 1. */
  readonly bands?: 1 | 3;
  /** What an error message calls the input. */
  readonly name?: string;
}

/** Returns one result for each channel. Throws an InputError if no band of any channel has a reading. */
export function room(
  channels: readonly ImpulseResponse[],
  { bands, name = "The measurement" }: RoomOptions = {},
): Room[] {
  for (const { sampleRate } of channels) checkImpulseRate(sampleRate, name);
  const rooms = channels.map((impulse) => measureRoom(impulse, bands));
  if (rooms.some((each) => each.bands.some(({ decay }) => decay))) return rooms;
  const middleBand = rooms[0].bands[rooms[0].bands.length >> 1];
  throw new InputError(
    `${name} gives no reading in any band: ${middleBand.reasons.t30}. Use a room's impulse response, with its whole decay.`,
  );
}
