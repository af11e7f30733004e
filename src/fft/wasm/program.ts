import type { ArrayOf, Precision } from "../plan.ts";
import type { FloatArray } from "../roots.ts";
import { encodeModule, type FunctionBody } from "./binary.ts";
import { FunctionBuilder, type LoopCursor, range } from "./function-builder.ts";
import { VectorBuilder } from "./vector-builder.ts";

// TypeScript's standard library declares WebAssembly only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};
type Exports = Record<number, () => void> & { memory: { buffer: ArrayBuffer } };

const CACHE_LINE_BYTES = 64;

export interface RunningProgram<Bits extends Precision> {
  kernel(index: number): (...addresses: number[]) => void;
  floats(address: number, length: number): ArrayOf<Bits>;
}

/** A callback that builds its result from a program once that program is running. */
export type OnStart<Result, Bits extends Precision = 32> = (running: RunningProgram<Bits>) => Result;

/**
 * A set of kernels and the memory that they share. It becomes one WebAssembly instance, which the garbage collector
 * frees.
 */
export class Program<Bits extends Precision = Precision> {
  readonly precision: Bits;
  readonly #fused: boolean;
  readonly #functions: FunctionBody[] = [];
  readonly #tables = new Map<FloatArray, number>();
  #bytes = 0;

  constructor(precision: Bits, fused: boolean) {
    this.precision = precision;
    this.#fused = fused;
  }

  /** Allocates zeroed memory that is aligned to a cache line, and returns its address. */
  allocate(bytes: number): number {
    const address = this.#bytes;
    this.#bytes += Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    return address;
  }

  /** Allocates `count` arrays of `bytes` each, and returns their addresses. */
  allocateEach(count: number, bytes: number): number[] {
    return range(count).map(() => this.allocate(bytes));
  }

  /** Stores a copy of the values in the memory, and returns its address. The same array is stored only once. */
  table(values: FloatArray): number {
    const address = this.#tables.get(values) ?? this.allocate((values.length * this.precision) / 8);
    this.#tables.set(values, address);
    return address;
  }

  /** Defines a function, whose body `write` emits, and returns the function's index. */
  define(write: (v: VectorBuilder, parameters: LoopCursor[]) => void, parameterCount = 0): number {
    const code = new FunctionBuilder(parameterCount);
    write(new VectorBuilder(code, this.precision, this.#fused), code.parameters);
    return this.#functions.push(code.finish()) - 1;
  }

  /** Defines a function that calls the given functions in order, and returns its index. */
  sequence(functions: readonly number[]): number {
    return this.define(({ code }) => {
      for (const index of functions) code.call(index);
    });
  }

  /**
   * Compiles and instantiates the program. Returns undefined if the JavaScript engine has no room for another
   * WebAssembly memory. Chromium allows only about a hundred at once.
   */
  start(sharedMemory = false): RunningProgram<Bits> | undefined {
    const exports = instantiate(encodeModule(this.#functions, this.#bytes, sharedMemory));
    if (exports === undefined) return undefined;
    const program = wrapInstance(exports, this.precision);
    for (const [values, address] of this.#tables) program.floats(address, values.length).set(values);
    return program;
  }
}

function instantiate(bytes: Uint8Array): Exports | undefined {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * This function is outside `Program` so that a plan keeps only the instance alive, and not the original arrays of the
 * tables.
 */
function wrapInstance<Bits extends Precision>(exports: Exports, precision: Bits): RunningProgram<Bits> {
  const Floats = precision === 32 ? Float32Array : Float64Array;
  return {
    kernel: (index) => exports[index],
    floats: (address, length) => new Floats(exports.memory.buffer, address, length) as ArrayOf<Bits>,
  };
}
