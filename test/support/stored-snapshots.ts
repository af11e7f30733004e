/** A snapshot of a realistic size, and the request that stores one on a host. */

const BINS = Array.from({ length: 4097 }, (_, bin) => bin);
const LEVELS = BINS.map((bin) => -1 - bin / 64);
export const snapshotOf = (fields) => ({
  format: "earglass-snapshot",
  version: 1,
  sampleRate: 8192,
  frames: 1,
  ...fields,
  frequencies: BINS,
  channels: [{ rms: 0, peaks: [], levels: LEVELS }],
});
export const put = (url, id, fields) =>
  fetch(`${url}snapshots/${id}`, { method: "PUT", body: JSON.stringify(snapshotOf(fields)) });
