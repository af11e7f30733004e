import { compile, type ProgramDefinition } from "../../fft/wasm/compile.ts";

/** A function that is compiled at its first call, once for each thread. `plain` takes its place where it cannot be. */
export function onDemand<Args extends unknown[], Result>(
  define: ProgramDefinition<32, (...args: Args) => Result>,
  fallback?: (...args: Args) => Result,
): (...args: Args) => Result {
  let run: ((...args: Args) => Result) | undefined;
  return (...args) => {
    run ??= compile(32, define) ?? fallback;
    if (!run) throw new Error("This reading needs WebAssembly SIMD, which is missing or forbidden here.");
    return run(...args);
  };
}

/** Samples that a kernel takes at a time. So many stay in the first-level cache between their copy and their use. */
export const CHUNK_SAMPLES = 2048;
