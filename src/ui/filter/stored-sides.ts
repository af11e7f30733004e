/** Stores both filters of the A/B switch in the settings, and restores them at start-up. */

import { concatMap } from "rxjs";
import type { Filter } from "../../filter/filter.ts";
import { restoreFilter, type StoredFilter, storeFilter } from "../../formats/filters/stored-filter.ts";
import type { LaunchConfig } from "../../formats/launch.ts";
import { FILTER_SIDES } from "../../formats/settings.ts";
import { loadImpulse, saveImpulse } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { SettingsState } from "../state/settings.ts";
import type { FilterHistory, FilterSide, InitialSides } from "./filter-history.ts";

/** A filter whose impulse response cannot be read is left out, and its error is passed to `onError`. */
export async function restoreSides(
  { filter: given, settings: { filter: stored, otherFilter } }: LaunchConfig,
  onError: (error: unknown) => void,
): Promise<{ filter?: Filter; filterSides: InitialSides }> {
  const restore = async (each: StoredFilter | null | undefined) =>
    each ? restoreFilter(each, loadImpulse).catch((error) => void onError(error)) : undefined;
  const [filter, displaced, other] = await Promise.all(
    [given ?? stored, given && stored, otherFilter?.filter].map(restore),
  );
  return {
    filter,
    filterSides: {
      displaced,
      other: otherFilter ? { side: FILTER_SIDES.indexOf(otherFilter.side), filter: other } : undefined,
    },
  };
}

/**
 * Stores the sides after each change. A side that the user has not changed keeps what was stored for it, even if a filter
 * from the command line runs in its place. Returns a function that says whether a change is still being stored.
 */
export function storeSides(history: FilterHistory, settings: SettingsState, messages: Messages): () => boolean {
  const launchSide = history.state$.value.side;
  const launched = settings.value;
  const store = async ({ filter, isAsLaunched }: FilterSide, side: number) => {
    if (isAsLaunched) return side === launchSide ? launched.filter : (launched.otherFilter?.filter ?? null);
    return filter ? storeFilter(filter, saveImpulse) : null;
  };
  let isStoring = false;
  history.changes$
    .pipe(
      concatMap(async ({ side, current, other }) => {
        isStoring = true;
        await messages.attempt(async () => {
          const filter = await store(current, side);
          const otherFilter = other ? { side: FILTER_SIDES[1 - side], filter: await store(other, 1 - side) } : null;
          settings.change({ filter, otherFilter });
        });
        isStoring = false;
      }),
    )
    .subscribe();
  return () => isStoring;
}
