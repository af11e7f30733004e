/** Detects which kind of WebAssembly SIMD is available, and compiles programs for it. */

import type { Precision } from "../plan.ts";
import { type OnStart, Program } from "./program.ts";

/**
 * Allocates a program's memory and defines its kernels. It returns a function that wraps the kernels once the program
 * is running, or undefined if the task does not suit SIMD.
 */
export type ProgramDefinition<Bits extends Precision, Result> = (
  program: Program<Bits>,
) => OnStart<Result, Bits> | undefined;

/** Defines, starts and wraps a program. Returns undefined if SIMD is missing or there is no room for another memory. */
export function compile<Bits extends Precision, Result>(
  precision: Bits,
  define: ProgramDefinition<Bits, Result>,
): Result | undefined {
  const program = newProgram(precision);
  const wrap = program && define(program);
  const running = wrap && program.start();
  return running && wrap(running);
}

let support: "relaxed" | "standard" | "none" | undefined;

/** Returns an empty program that uses the best SIMD available, or undefined if there is no SIMD. */
export function newProgram<Bits extends Precision>(precision: Bits): Program<Bits> | undefined {
  support ??= probeMulAdd(true) ? "relaxed" : probeMulAdd(false) ? "standard" : "none";
  return support === "none" ? undefined : new Program(precision, support === "relaxed");
}

/**
 * Checks that 2·3 + 5 gives 11, because drafts of relaxed SIMD used the same opcode with its operands in another order.
 */
function probeMulAdd(fused: boolean): boolean {
  const program = new Program(32, fused);
  const result = program.allocate(16);
  const probe = program.define((v) => {
    v.store(v.code.cursor(), result, v.mulAdd(v.constant(2), v.constant(3), v.constant(5)));
  });
  try {
    const running = program.start();
    running?.kernel(probe)();
    return running?.floats(result, 1)[0] === 11;
  } catch {
    // WebAssembly or SIMD is missing, or a content security policy forbids compiling.
    return false;
  }
}
