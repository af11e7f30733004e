import type { Precision } from "../plan.ts";
import { Program } from "./program.ts";

let support: "relaxed" | "standard" | "none" | undefined;

/** An empty program in the best SIMD that this engine has, or undefined where it has none. */
export function newProgram<Bits extends Precision>(precision: Bits): Program<Bits> | undefined {
  support ??= multipliesAndAdds(true) ? "relaxed" : multipliesAndAdds(false) ? "standard" : "none";
  return support === "none" ? undefined : new Program(precision, support === "relaxed");
}

/** Runs 2·3 + 5, because drafts of relaxed SIMD had the same opcode with its operands in another order. */
function multipliesAndAdds(fused: boolean): boolean {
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
    // No WebAssembly, no SIMD, or a content security policy that forbids compiling.
    return false;
  }
}
