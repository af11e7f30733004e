import type { Precision } from "../plan.ts";
import { OP } from "./binary.ts";
import type { FunctionBuilder, LoopCursor } from "./function-builder.ts";
import { FLOAT64 } from "./opcodes.ts";

export const VECTOR_BYTES = 16;

/**
 * A 128-bit value in a local. A negation is only noted in `negative`, so that a later addition can absorb it for free.
 */
export interface Vector {
  readonly local: number;
  readonly negative: boolean;
}

const SIMD_OP = { load: 0x00, store: 0x0b, constant: 0x0c, shuffle: 0x0d, loadHalf: 0x5d } as const;
const FLOAT = {
  32: { splat: 0x09, neg: 0xe1, add: 0xe4, sub: 0xe5, mul: 0xe6, mulAdd: 0x105, negMulAdd: 0x106 },
  64: { splat: 0x0a, neg: 0xed, add: 0xf0, sub: 0xf1, mul: 0xf2, mulAdd: 0x107, negMulAdd: 0x108 },
} as const;

export const lanesOf = (precision: Precision): number => (VECTOR_BYTES * 8) / precision;
export const negate = ({ local, negative }: Vector): Vector => ({ local, negative: !negative });

/** Emits arithmetic on four float32 lanes or two float64 lanes. Each call appends instructions to `code`. */
export class VectorBuilder {
  readonly code: FunctionBuilder;
  readonly lanes: number;
  readonly laneBytes: number;
  readonly #opcodes: (typeof FLOAT)[Precision];
  readonly #fused: boolean;

  /** `fused` allows the use of relaxed SIMD's fused multiply-add. */
  constructor(code: FunctionBuilder, precision: Precision, fused: boolean) {
    this.code = code;
    this.lanes = lanesOf(precision);
    this.laneBytes = precision / 8;
    this.#opcodes = FLOAT[precision];
    this.#fused = fused;
  }

  /** Emits a loop over `count` numbers, which moves each of the cursors on by one vector in each iteration. */
  forEachVector(count: number, cursors: readonly LoopCursor[], body: () => void): void {
    const advances = cursors.map((cursor) => ({ cursor, bytes: VECTOR_BYTES }));
    this.code.repeat(Math.ceil(count / this.lanes), advances, body);
  }

  load(cursor: LoopCursor, offset: number): Vector {
    this.code.pushAddress(cursor);
    return this.#result(SIMD_OP.load, 0, offset);
  }

  /** Loads two float32 numbers, and converts them to float64. */
  loadWidened(cursor: LoopCursor, offset: number): Vector {
    this.code.pushAddress(cursor);
    return this.apply(FLOAT64.fromFloat32, this.#result(SIMD_OP.loadHalf, 0, offset));
  }

  /** Loads one number into every lane. */
  broadcast(cursor: LoopCursor, offset: number): Vector {
    this.code.pushAddress(cursor);
    return this.#result(this.#opcodes.splat, 0, offset);
  }

  store(cursor: LoopCursor, offset: number, value: Vector): void {
    const { local } = this.#withSignApplied(value);
    this.code.pushAddress(cursor);
    this.code.emit(OP.localGet, local);
    this.code.emit(OP.simdPrefix, SIMD_OP.store, 0, offset);
  }

  constant(value: number): Vector {
    return { ...this.constants(Array(this.lanes).fill(Math.abs(value))), negative: value < 0 };
  }

  /** Returns a constant that has its own value in each lane. */
  constants(values: readonly number[]): Vector {
    return this.bytes(new Uint8Array((this.lanes === 4 ? new Float32Array(values) : new Float64Array(values)).buffer));
  }

  /** Returns a constant that is made of sixteen bytes. */
  bytes(values: Iterable<number>): Vector {
    this.code.emit(OP.simdPrefix, SIMD_OP.constant);
    this.code.emitBytes(values);
    return this.#popVector();
  }

  add(a: Vector, b: Vector): Vector {
    if (a.negative !== b.negative) return this.#raw(this.#opcodes.sub, a.negative ? [b, a] : [a, b]);
    return { ...this.#raw(this.#opcodes.add, [a, b]), negative: a.negative };
  }

  sub(a: Vector, b: Vector): Vector {
    return this.add(a, negate(b));
  }

  mul(a: Vector, b: Vector): Vector {
    return { ...this.#raw(this.#opcodes.mul, [a, b]), negative: a.negative !== b.negative };
  }

  /** Returns a·b + c. */
  mulAdd(a: Vector, b: Vector, c: Vector): Vector {
    if (!this.#fused) return this.add(this.mul(a, b), c);
    const sameSign = (a.negative !== b.negative) === c.negative;
    const sum = this.#raw(sameSign ? this.#opcodes.mulAdd : this.#opcodes.negMulAdd, [a, b, c]);
    return { ...sum, negative: c.negative };
  }

  /** Overwrites a vector's local, as a loop must do with an accumulator. */
  assign(target: Vector, value: Vector): void {
    this.#push([this.#withSignApplied(value)]);
    this.code.emit(OP.localSet, target.local);
  }

  /** Selects lanes by index. The lanes of `b` are numbered after those of `a`. */
  shuffle(a: Vector, b: Vector, laneIndices: readonly number[]): Vector {
    const bytesOf = (lane: number) => Array.from({ length: this.laneBytes }, (_, byte) => lane * this.laneBytes + byte);
    const sameSign = a.negative === b.negative;
    this.#push(sameSign ? [a, b] : [this.#withSignApplied(a), this.#withSignApplied(b)]);
    this.code.emit(OP.simdPrefix, SIMD_OP.shuffle);
    this.code.emitBytes(laneIndices.flatMap(bytesOf));
    return { ...this.#popVector(), negative: sameSign && a.negative };
  }

  /** Emits any other SIMD instruction, given its opcode. */
  apply(opcode: number, ...operands: Vector[]): Vector {
    const signed = operands.map((operand) => this.#withSignApplied(operand));
    return this.#raw(opcode, signed);
  }

  /** Emits an instruction that shifts each lane as an integer. */
  shift(opcode: number, value: Vector, bits: number): Vector {
    this.#push([this.#withSignApplied(value)]);
    this.code.pushInteger(bits);
    return this.#result(opcode);
  }

  #withSignApplied(value: Vector): Vector {
    return value.negative ? this.#raw(this.#opcodes.neg, [value]) : value;
  }

  #raw(opcode: number, operands: readonly Vector[]): Vector {
    this.#push(operands);
    return this.#result(opcode);
  }

  #push(operands: readonly Vector[]): void {
    for (const { local } of operands) this.code.emit(OP.localGet, local);
  }

  #result(...instruction: number[]): Vector {
    this.code.emit(OP.simdPrefix, ...instruction);
    return this.#popVector();
  }

  #popVector(): Vector {
    return { local: this.code.popToVectorLocal(), negative: false };
  }
}
