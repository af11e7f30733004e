/** Which snapshots are on the plot, and how. A snapshot that leaves the plot keeps its offset and its step. */

import type { Settings } from "../../formats/settings.ts";

type Placements = Pick<Settings, "overlays" | "hiddenOverlays">;
export type Placement = Settings["overlays"][number];

/** Returns how a snapshot is drawn, or would be drawn if it were shown. `first` is the first snapshot of a series. */
export function placementOf({ overlays, hiddenOverlays }: Placements, id: string, first: string): Placement {
  const { member = first, offsetDb = 0 } = [...overlays, ...hiddenOverlays].find((each) => each.id === id) ?? {};
  return { id, member, offsetDb };
}

/** A snapshot that is already on the plot keeps its position in the list. */
export function withShown({ overlays, hiddenOverlays }: Placements, placement: Placement): Placements {
  const index = overlays.findIndex(({ id }) => id === placement.id);
  return {
    overlays: index < 0 ? [...overlays, placement] : overlays.with(index, placement),
    hiddenOverlays: hiddenOverlays.filter(({ id }) => id !== placement.id),
  };
}

/** With `forgetMember`, a series starts at its first snapshot when it is shown again. */
export function withHidden(
  { overlays, hiddenOverlays }: Placements,
  ids: readonly string[],
  { forgetMember = false } = {},
): Placements {
  const remembered = overlays
    .filter(({ id, member, offsetDb }) => ids.includes(id) && (offsetDb !== 0 || member !== id))
    .map(({ member, ...rest }) => (forgetMember ? rest : { ...rest, member }));
  const others = hiddenOverlays.filter(({ id }) => !remembered.some((each) => each.id === id));
  return { overlays: overlays.filter(({ id }) => !ids.includes(id)), hiddenOverlays: [...others, ...remembered] };
}
