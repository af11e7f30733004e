/** A channel this far below the loudest one counts as unused. */
const UNUSED_BELOW_DB = 30;
/** The first channel takes over again only once it is this close to the loudest one, so that the choice holds still. */
const RETURN_WITHIN_DB = 10;
const SILENT_DB = -200;

/**
 * Chooses the one channel among `candidates` that a single reading should follow. That is the first one, unless it is
 * far weaker than another, as when a microphone is plugged into an interface's second input. `levelsDb` has the level
 * of every channel, and `current` is the previous choice.
 */
export function mainChannel(levelsDb: readonly number[], candidates: readonly number[], current = 0): number {
  const [first] = candidates;
  const loudest = candidates.reduce((best, channel) => (levelsDb[channel] > levelsDb[best] ? channel : best));
  const isWithin = (channel: number, db: number) => levelsDb[channel] >= levelsDb[loudest] - db;
  const previous = candidates.includes(current) ? current : first;
  if (levelsDb[loudest] < SILENT_DB) return previous;
  if (isWithin(first, RETURN_WITHIN_DB)) return first;
  return isWithin(previous, UNUSED_BELOW_DB) ? previous : loudest;
}
