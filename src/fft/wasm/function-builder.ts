import { type FunctionBody, NO_RESULT, OP, pushSigned, pushUnsigned, TYPE } from "./binary.ts";

/** A local that holds a byte address. */
export interface Cursor {
  readonly local: number;
  /** Bytes that the code so far has moved it beyond where it is meant to be. `Code` keeps this. */
  excessBytes: number;
}

/** How far a loop moves a cursor after each turn. */
export interface Advance {
  readonly cursor: Cursor;
  readonly bytes: number;
  /** The move before the last turn, where that turn has to overlap the one before it. */
  readonly lastBytes?: number;
}

const I32_LOCALS = 64;
const MEMORY_FILL = 11;

/** Writes the body of one function: its locals, its counted loops and its calls. */
export class FunctionBuilder {
  readonly #bytes: number[] = [];
  readonly #parameterCount: number;
  #integers = 0;
  #vectors = 0;

  constructor(parameterCount: number) {
    this.#parameterCount = parameterCount;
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

  /** Pops the top of the stack into a new vector local. */
  popToVectorLocal(): number {
    const local = this.#parameterCount + I32_LOCALS + this.#vectors++;
    this.emit(OP.localSet, local);
    return local;
  }

  parameter(index: number): Cursor {
    return { local: index, excessBytes: 0 };
  }

  cursor(address = 0): Cursor {
    if (this.#integers === I32_LOCALS) throw new RangeError("A kernel has more cursors than there is room for.");
    const local = this.#parameterCount + this.#integers++;
    this.pushInteger(address);
    this.emit(OP.localSet, local);
    return { local, excessBytes: 0 };
  }

  /** Pushes a cursor's address. */
  pushAddress(cursor: Cursor): void {
    this.#syncCursor(cursor);
    this.emit(OP.localGet, cursor.local);
  }

  /** Moves a cursor. It costs nothing until the cursor is next used. */
  move(cursor: Cursor, bytes: number): void {
    cursor.excessBytes -= bytes;
  }

  /**
   * Runs `body` `count` times, and leaves the cursors where they were before. Every cursor that the
   * body uses is listed, if only with 0 bytes, and the first one advances.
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
    // The leader moves last, since the others read it.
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

  /** Runs `body` as many times as the local `count` says, which must be 1 or more. It keeps no cursor in place. */
  repeatBy(count: Cursor, body: () => void): void {
    const remaining = this.copyOf(count);
    this.emit(OP.loop, NO_RESULT);
    body();
    this.advance(remaining, -1);
    this.emit(OP.localGet, remaining.local);
    this.emit(OP.branchIf, 0);
    this.emit(OP.end);
  }

  copyOf(cursor: Cursor, bytes = 0): Cursor {
    const copy = this.cursor();
    this.#setSum(copy.local, cursor.local, bytes);
    return copy;
  }

  /** Moves a cursor at once, as the body of `repeatBy` must. */
  advance(cursor: Cursor, bytes: number): void {
    this.#setSum(cursor.local, cursor.local, bytes);
  }

  /** Sends a cursor that has reached `end` back to `start`. */
  wrap(cursor: Cursor, start: Cursor, end: Cursor): void {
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

  /** Sets a few bytes, a multiple of four, to those at `from`, or to zero. */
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
      parameterCount: this.#parameterCount,
      locals: [
        [I32_LOCALS, TYPE.i32],
        [this.#vectors, TYPE.v128],
      ],
      bytes: this.#bytes,
    };
  }

  #syncCursor(cursor: Cursor): void {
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

  #pushNotEqual(a: Cursor, b: Cursor): void {
    this.emit(OP.localGet, a.local);
    this.emit(OP.localGet, b.local);
    this.emit(OP.i32NotEqual);
  }
}

/** Returns [0, 1, …, count − 1], which generators use to unroll loops. */
export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
