import { DECAY_TIMES, nominalCentre, ROOM_PARAMETERS, type Room, type RoomParameter } from "../measure/room/room.ts";
import { formatNumber } from "./readouts.ts";

/** Formats room acoustic parameters for the window and the terminal. */

export const ROOM_COLUMNS: Record<RoomParameter, { title: string; decimals: number }> = {
  edt: { title: "EDT (s)", decimals: 2 },
  t20: { title: "T20 (s)", decimals: 2 },
  t30: { title: "T30 (s)", decimals: 2 },
  c50: { title: "C50 (dB)", decimals: 1 },
  c80: { title: "C80 (dB)", decimals: 1 },
  d50: { title: "D50", decimals: 2 },
  ts: { title: "Ts (s)", decimals: 3 },
};

export const formatRoomValue = (name: RoomParameter, value?: number): string =>
  value === undefined ? "–" : formatNumber(value, ROOM_COLUMNS[name].decimals);

/** Explains why values are missing or doubtful. Each line gives one cause, and the bands that it affects. */
export function roomRemarks({ bands, sti }: Room): string[] {
  const bandsOf = new Map<string, number[]>();
  const add = (text: string, hz: number) => bandsOf.set(text, [...(bandsOf.get(text) ?? []), nominalCentre(hz)]);
  const listed = (names: readonly RoomParameter[]) =>
    names.length === ROOM_PARAMETERS.length
      ? "reading"
      : names.map((name) => ROOM_COLUMNS[name].title.split(" ")[0]).join(", ");
  for (const { frequency, reasons, lines } of bands) {
    for (const reason of new Set(Object.values(reasons)))
      add(`No ${listed(ROOM_PARAMETERS.filter((name) => reasons[name] === reason))} at @ Hz: ${reason}.`, frequency);
    const bent = DECAY_TIMES.filter((name) => lines[name]?.bent);
    if (bent.length > 0)
      add(`The decay is far from straight for ${listed(bent)} at @ Hz. Look at its curve.`, frequency);
  }
  return [
    ...[...bandsOf].map(([text, centres]) => text.replace("@", centres.join(", "))),
    ...(typeof sti === "string" ? [`No STI: ${sti}.`] : []),
  ];
}
