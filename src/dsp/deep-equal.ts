/**
 * Whether two pieces of plain data, such as settings, hold the same values. The order of an object's keys does not
 * count, and a key whose value is undefined equals a missing key.
 */
export function deepEqual<Data>(a: Data, b: Data): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || a.length !== b.length) return false;
  return (
    Object.keys(a).every((key) => deepEqual(a[key], b[key])) &&
    Object.keys(b).every((key) => key in a || b[key] === undefined)
  );
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
