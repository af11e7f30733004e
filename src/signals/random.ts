/** Steps a Weyl sequence, and returns it through MurmurHash3's mixer: uniform over all 32-bit signed numbers. */
export function nextRandomInt32(state: Uint32Array): number {
  state[0] += 0x9e3779b9;
  let bits = Math.imul(state[0] ^ (state[0] >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
