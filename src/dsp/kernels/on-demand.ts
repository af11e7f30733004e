import { compile, type ProgramDefinition } from "../../fft/wasm/compile.ts";

/**
 * Returns a function whose kernel is compiled at the first call, once on each thread. If the kernel cannot be compiled,
 * the function runs `fallback`, or throws if there is no fallback.
 */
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

/**
 * The samples that a kernel processes at a time. This many stay in the L1 cache between being copied and being used.
 */
export const CHUNK_SAMPLES = 2048;
