/**
 * Advances a Weyl sequence and scrambles it with MurmurHash3's finalizer. The result is uniform over all signed 32-bit
 * integers.
 */
export function nextRandomInt32(state: Uint32Array): number {
  state[0] += 0x9e3779b9;
  let bits = Math.imul(state[0] ^ (state[0] >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
