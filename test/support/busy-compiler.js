/** Leaves V8's compiler in need of a garbage collection, and then lets the event loop run empty. */

import { runToEnd } from "../../dist/src/cli/process/run-to-end.js";

const [moment, memories] = process.argv.slice(2);
const EMPTY_MODULE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]);
const held = [];

/** The compiler allocates a number for each constant field that it folds in. */
function sumOfConstants(name) {
  const fields = Array.from({ length: 100 }, (_, n) => `field${n}`);
  return new Function(`
    globalThis.${name} = { ${fields.map((field, n) => `${field}: ${n + 0.5}`)} };
    return (x) => x ${fields.map((field) => `+ ${name}.${field}`).join(" ")};`)();
}

await runToEnd(async () => {
  const sums = [..."abcdefgh"].map(sumOfConstants);
  for (const sum of sums) for (let n = 0; n < 3000; n++) sum(n);
  for (let n = 0; n < Number(memories); n++) held.push(new WebAssembly.Memory({ initial: 64 }));
  if (moment === "while compiling") await WebAssembly.compile(EMPTY_MODULE);
});
