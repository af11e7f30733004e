/** Joins several FFT sizes into one curve, with long windows for the bass and short ones for the treble. */

const SHRINK = 4;
const SHORTEST = 512;
const MAX_SHORTER = 4;
/** A shorter FFT takes over at this bin of its own, where its bins are a sixth of a semitone apart. */
const FIRST_BIN = 100;

/** Returns the shorter sizes that are used together with this one, longest first. */
export function shorterSizes(size: number): number[] {
  return Array.from({ length: MAX_SHORTER }, (_, step) => 2 * Math.round(size / SHRINK ** (step + 1) / 2)).filter(
    (each) => each >= SHORTEST,
  );
}

/**
 * Joins one array of per-bin values for each size, using the bins that each size covers. It works for frequencies and
 * for levels.
 */
export function joinSizes(sizes: readonly number[], values: readonly (Float32Array | Float64Array)[]): Float64Array {
  const parts = values.map((each, index) =>
    each.subarray(
      index === 0 ? 0 : FIRST_BIN,
      index === values.length - 1 ? undefined : Math.ceil((FIRST_BIN * sizes[index]) / sizes[index + 1]),
    ),
  );
  const joined = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}
