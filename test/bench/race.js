/** Timing that holds up on a noisy machine. It runs in Node and in Chromium. */

export const median = (values) => percentile(values, 0.5);
export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const WARM_UP_MS = 60;
const TURN_MS = 4;

export function time(run, count) {
  const start = performance.now();
  for (let turn = 0; turn < count; turn++) run();
  return (performance.now() - start) / count;
}

function callsPerTurn(run) {
  let count = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) {
    count = Math.ceil(TURN_MS / Math.max(time(run, count), 1e-4));
  }
  return count;
}

/**
 * Runs ours and the peers in turn, round after round. Returns our median time in milliseconds, and for each
 * peer the median of its time over ours within a round.
 */
export function race(ours, peers, rounds = 15) {
  const runners = [ours, ...peers];
  const counts = runners.map(callsPerTurn);
  const results = Array.from({ length: rounds }, () =>
    runners.map((run, index) => {
      // Untimed, to fill the caches that the last runner emptied.
      run();
      return time(run, counts[index]);
    }),
  );
  return {
    ms: median(results.map(([own]) => own)),
    ratios: peers.map((_, index) => median(results.map((round) => round[index + 1] / round[0]))),
  };
}

export function noise(length) {
  let state = 1;
  return Float32Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  });
}
