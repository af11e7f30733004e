/**
 * SIMD opcodes for `VectorBuilder.apply` and `VectorBuilder.shift`. `max` is the fast pseudo-maximum, which may ignore
 * a NaN.
 */

export const FLOAT32 = {
  lessThan: 0x43,
  fromFloat64: 0x5e,
  nearest: 0x6a,
  abs: 0xe0,
  div: 0xe7,
  max: 0xeb,
  fromInteger: 0xfa,
} as const;
export const FLOAT64 = { fromFloat32: 0x5f, add: 0xf0, sub: 0xf1, mul: 0xf2 } as const;
/** `swizzle` selects bytes by a vector of indices, and gives zero for an index above 15. */
export const BYTES = { swizzle: 0x0e } as const;
export const INTEGER32 = { and: 0x4e, shiftLeft: 0xab, shiftRight: 0xac, sub: 0xb1 } as const;
