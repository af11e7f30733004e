import { type FunctionBody, NO_RESULT, OP, pushSigned, pushUnsigned, TYPE } from "./binary.ts";

/** A local variable that holds a byte address or a count. */
export interface LoopCursor {
  readonly local: number;
  /**
   * How far the variable's value at run time is ahead of the cursor's logical position. `FunctionBuilder` maintains
   * this number, and emits the correction only when the cursor is next used.
   */
  excessBytes: number;
}

/** How far a loop moves a cursor after each iteration. */
export interface Advance {
  readonly cursor: LoopCursor;
  readonly bytes: number;
  /** The move before the last iteration, if that iteration has to overlap the previous one. */
  readonly lastBytes?: number;
}

const I32_LOCALS = 64;
const MEMORY_FILL = 11;

/** Builds the body of one WebAssembly function: its locals, its counted loops and its calls. */
export class FunctionBuilder {
  readonly parameters: LoopCursor[];
  readonly #bytes: number[] = [];

  #integers = 0;
  #vectors = 0;

  constructor(parameterCount: number) {
    this.parameters = range(parameterCount).map((local) => ({ local, excessBytes: 0 }));
  }

  /** Appends an opcode and its unsigned immediates. */
  emit(opcode: number, ...immediates: number[]): void {
    this.#bytes.push(opcode);
    for (const immediate of immediates) pushUnsigned(this.#bytes, immediate);
  }

  emitBytes(bytes: Iterable<number>): void {
    this.#bytes.push(...bytes);
  }

  pushInteger(value: number): void {
    this.#bytes.push(OP.i32Const);
    pushSigned(this.#bytes, value);
  }

  /** Pops the top of the stack into a new vector local, and returns that local's index. */
  popToVectorLocal(): number {
    const local = this.parameters.length + I32_LOCALS + this.#vectors++;
    this.emit(OP.localSet, local);
    return local;
  }

  cursor(address = 0): LoopCursor {
    if (this.#integers === I32_LOCALS) throw new RangeError(`A kernel may have at most ${I32_LOCALS} cursors.`);
    const local = this.parameters.length + this.#integers++;
    this.pushInteger(address);
    this.emit(OP.localSet, local);
    return { local, excessBytes: 0 };
  }

  /** Pushes a cursor's address onto the stack. */
  pushAddress(cursor: LoopCursor): void {
    this.#syncCursor(cursor);
    this.emit(OP.localGet, cursor.local);
  }

  /** Moves a cursor. No instruction is emitted until the cursor is next used. */
  move(cursor: LoopCursor, bytes: number): void {
    cursor.excessBytes -= bytes;
  }

  /**
   * Emits a loop that runs `body` `count` times, and then restores the cursors. `advances` must list every cursor that
   * the body uses, even one that moves by 0 bytes. The first cursor leads the loop, and must move.
   */
  repeat(count: number, advances: readonly Advance[], body: () => void): void {
    if (count <= 1) {
      if (count === 1) body();
      return;
    }
    const travel = ({ bytes, lastBytes = bytes }: Advance) => (count - 1) * bytes + lastBytes;
    const [leader] = advances;
    for (const { cursor } of advances) this.#syncCursor(cursor);
    const end = this.copyOf(leader.cursor, travel(leader));
    const overlaps = advances.some(({ bytes, lastBytes = bytes }) => lastBytes !== bytes);
    const beforeLast = overlaps ? this.copyOf(leader.cursor, (count - 2) * leader.bytes) : undefined;

    this.emit(OP.loop, NO_RESULT);
    body();
    // The leader moves last, since the moves of the other cursors depend on its value.
    for (const { cursor, bytes, lastBytes = bytes } of advances.toReversed()) {
      if (beforeLast === undefined || lastBytes === bytes) {
        this.move(cursor, bytes);
        this.#syncCursor(cursor);
        continue;
      }
      this.#syncCursor(leader.cursor);
      this.pushAddress(cursor);
      this.pushInteger(bytes);
      this.pushInteger(lastBytes);
      this.#pushNotEqual(leader.cursor, beforeLast);
      this.emit(OP.select);
      this.emit(OP.i32Add);
      this.emit(OP.localSet, cursor.local);
    }
    this.#pushNotEqual(leader.cursor, end);
    this.emit(OP.branchIf, 0);
    this.emit(OP.end);
    for (const advance of advances) advance.cursor.excessBytes = travel(advance);
  }

  /**
   * Emits a loop whose count is read at run time from `count`, and must be at least 1. The loop does not restore any
   * cursor.
   */
  repeatBy(count: LoopCursor, body: () => void): void {
    const remaining = this.copyOf(count);
    this.emit(OP.loop, NO_RESULT);
    body();
    this.advance(remaining, -1);
    this.emit(OP.localGet, remaining.local);
    this.emit(OP.branchIf, 0);
    this.emit(OP.end);
  }

  copyOf(cursor: LoopCursor, bytes = 0): LoopCursor {
    const copy = this.cursor();
    this.#setSum(copy.local, cursor.local, bytes);
    return copy;
  }

  /** Moves a cursor immediately. The body of `repeatBy` must use this instead of `move`. */
  advance(cursor: LoopCursor, bytes: number): void {
    this.#setSum(cursor.local, cursor.local, bytes);
  }

  /** Resets a cursor to `start` if it has reached `end`, as in a ring buffer. */
  wrap(cursor: LoopCursor, start: LoopCursor, end: LoopCursor): void {
    this.emit(OP.localGet, cursor.local);
    this.emit(OP.localGet, start.local);
    this.#pushNotEqual(cursor, end);
    this.emit(OP.select);
    this.emit(OP.localSet, cursor.local);
  }

  clear(address: number, bytes: number): void {
    this.pushInteger(address);
    this.pushInteger(0);
    this.pushInteger(bytes);
    this.emit(OP.bulkPrefix, MEMORY_FILL, 0);
  }

  /**
   * Copies a few bytes from the address `from`, or zeroes them if `from` is omitted. `bytes` must be a multiple of
   * four.
   */
  setWords(address: number, bytes: number, from?: number): void {
    for (let offset = 0; offset < bytes; offset += 4) {
      this.pushInteger(0);
      this.pushInteger(0);
      if (from !== undefined) this.emit(OP.i32Load, 2, from + offset);
      this.emit(OP.i32Store, 2, address + offset);
    }
  }

  call(functionIndex: number): void {
    this.emit(OP.call, functionIndex);
  }

  finish(): FunctionBody {
    return {
      parameterCount: this.parameters.length,
      locals: [
        [I32_LOCALS, TYPE.i32],
        [this.#vectors, TYPE.v128],
      ],
      bytes: this.#bytes,
    };
  }

  #syncCursor(cursor: LoopCursor): void {
    if (cursor.excessBytes === 0) return;
    this.#setSum(cursor.local, cursor.local, -cursor.excessBytes);
    cursor.excessBytes = 0;
  }

  #setSum(target: number, source: number, addend: number): void {
    this.emit(OP.localGet, source);
    this.pushInteger(addend);
    this.emit(OP.i32Add);
    this.emit(OP.localSet, target);
  }

  #pushNotEqual(a: LoopCursor, b: LoopCursor): void {
    this.emit(OP.localGet, a.local);
    this.emit(OP.localGet, b.local);
    this.emit(OP.i32NotEqual);
  }
}

/** Returns [0, 1, …, count − 1], which generators use to unroll loops. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
