import { fileURLToPath } from "node:url";
import { build } from "vite";
import { withPage } from "./chromium.js";
import { run } from "./processes.js";
import { median, percentile } from "./race.js";
import { microseconds, printTable, times } from "./report.js";

const NEW_CONVOLVER = fileURLToPath(new URL("new-convolver.js", import.meta.url));
/** Of 128 samples at 48 kHz. */
const BLOCKS_IN_10_SECONDS = 3750;
const BLOCK_MS = 10_000 / BLOCKS_IN_10_SECONDS;

const firstBlocks = (taps) => JSON.parse(run(process.execPath, [NEW_CONVOLVER, taps, BLOCKS_IN_10_SECONDS]).stdout);

async function raceNewConvolver(call) {
  const rounds = [];
  for (let round = 0; round < 7; round++)
    rounds.push([firstBlocks(131072).reduce((sum, ms) => sum + ms), await call("timeConvolverNode", 131072, 10)]);
  const ms = median(rounds.map(([ours]) => ours)) / BLOCKS_IN_10_SECONDS;
  return { ms, ratio: median(rounds.map(([ours, theirs]) => theirs / ours)) };
}

async function bundleWorklet() {
  const entry = fileURLToPath(new URL("convolver-worklet.js", import.meta.url));
  const lib = { entry, name: "convolver", formats: ["iife"] };
  const [{ output }] = await build({
    configFile: false,
    logLevel: "warn",
    build: { write: false, minify: false, lib },
  });
  return output[0].code;
}

const percent = (share) => `${(100 * share).toFixed(1)} %`;

export function liveConvolver() {
  return withPage(async (page, engine) => {
    const call = (name, ...args) =>
      page.evaluate(
        async ([key, values]) => (await import("/test/bench/convolver-race.js"))[key](...values),
        [name, args],
      );
    const results = [...(await call("raceConvolverNode", 131072, await bundleWorklet())), await raceNewConvolver(call)];
    printTable(
      `${engine}: stereo, 131072 taps, blocks of 128.`,
      ["Earglass", "Time per block", "Against ConvolverNode"],
      ["the convolver alone", "in its worklet", "createConvolver in Node, its first 10 s"].map((name, index) => [
        name,
        microseconds(results[index].ms),
        times(results[index].ratio),
      ]),
    );
    const rows = [];
    for (const [name, options] of Object.entries({
      noise: {},
      "a decaying tail": { decaying: true },
      "a new filter every 0.5 s": { changing: true },
    })) {
      rows.push([name, ...(await call("blockTimes", 480000, options)).map(percent)]);
    }
    const first = [0, 1, 2, 3, 4].flatMap(() => firstBlocks(480000));
    rows.push([
      "createConvolver in Node, its first 10 s",
      ...[0.5, 0.999].map((share) => percent(percentile(first, share) / BLOCK_MS)),
    ]);
    printTable(
      `${engine}: stereo, 480000 taps. The share of a block's 2.67 ms.`,
      ["Case", "Median", "99.9th percentile"],
      rows,
    );
  });
}
