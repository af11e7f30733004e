import { execFileSync, spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import loadPffft from "@echogarden/pffft-wasm/simd";
import FftJs from "fft.js";
import { withPage } from "./chromium.js";
import { POWERS_OF_TWO, raceFft, WORK, WORK_NAMES } from "./fft-races.js";
import { geometricMean, median, time } from "./race.js";
import { microseconds, printTable, scratchFolder, times } from "./report.js";

const FFT = new URL("../../dist/src/fft/index.js", import.meta.url).href;

/**
 * FFTW's time over ours at a size, or undefined where it or a C compiler is missing. They take turns, but
 * perhaps on different cores, so each is judged by its best round.
 */
function nativeFftw() {
  const program = join(scratchFolder(), "fftw");
  const source = fileURLToPath(new URL("fftw.c", import.meta.url));
  const built = spawnSync("cc", ["-O2", source, "-o", program, "-lfftw3f"]).status === 0;
  if (!built) console.log("\nFFTW is left out. It needs a C compiler and Debian's libfftw3-dev.");
  if (!built) return undefined;
  return async (size) => {
    const child = spawn(program, [`${size}`]);
    const { run } = WORK["real forward"](size);
    const [ours, theirs] = [[], []];
    child.stdin.write("\n");
    for await (const line of createInterface(child.stdout)) {
      ours.push(time(run, Math.ceil(8e6 / size)));
      if (theirs.push(Number(line)) < 61) child.stdin.write("\n");
      else child.stdin.end();
    }
    return Math.min(...theirs) / Math.min(...ours);
  };
}

async function printRaces(engine, run, fftw) {
  // Thrown away: until the engine has optimised all of PFFFT, it would lose unfairly.
  for (const size of [256, 512, 48000])
    for (const name of WORK_NAMES) await run(name, size, size !== 48000 && name === WORK_NAMES[0]);
  const rows = [];
  for (const size of [...POWERS_OF_TWO, 48000]) {
    const results = [];
    for (const name of WORK_NAMES) results.push(await run(name, size, name === WORK_NAMES[0] && size !== 48000));
    const [{ ms, ratios }] = results;
    const columns = [...results.map((result) => result.ratios[0]), ratios[1], ...(fftw ? [await fftw(size)] : [])];
    rows.push({ size, ms, columns });
  }
  const means = rows[0].columns.map((_, column) => geometricMean(rows.slice(0, -1).map((row) => row.columns[column])));
  const cells = rows.map(({ size, ms, columns }) => [size, microseconds(ms), ...columns.map(times)]);
  printTable(
    `${engine}: our speed over the peer's, in float32. The peer is PFFFT SIMD where none is named.`,
    ["Size", "Time", ...WORK_NAMES.map((name) => `PFFFT, ${name}`), "fft.js", ...(fftw ? ["Native FFTW"] : [])],
    cells.toSpliced(-1, 0, ["Geometric mean", "", ...means.map(times)]),
  );
}

export async function fftInNode() {
  const pffft = await loadPffft();
  const run = (name, size, withFftJs) => raceFft(name, size, pffft, withFftJs && FftJs);
  await printRaces(`Node ${Number.parseInt(process.versions.node, 10)}`, run, nativeFftw());
}

export function fftInChromium() {
  return withPage(async (page, engine) => {
    await page.evaluate(
      async (fftJs) => {
        const pffft = await (await import("/node_modules/@echogarden/pffft-wasm/dist/simd/pffft.js")).default();
        const { raceFft } = await import("/test/bench/fft-races.js");
        const module = {};
        new Function("module", fftJs)(module);
        globalThis.run = (name, size, withFftJs) => raceFft(name, size, pffft, withFftJs && module.exports);
      },
      readFileSync(createRequire(import.meta.url).resolve("fft.js"), "utf8"),
    );
    await printRaces(engine, (...job) => page.evaluate((args) => run(...args), job));
  });
}

export function analyzerFrame() {
  return withPage(async (page, engine) => {
    const rows = [];
    for (const size of [4096, 32768]) {
      const { ms, ratio } = await page.evaluate(
        async (each) => (await import("/test/bench/analyser-race.js")).raceAnalyser(each),
        size,
      );
      rows.push([size, microseconds(ms), times(ratio)]);
    }
    printTable(`${engine}: one analyzer frame.`, ["Size", "Time", "Against AnalyserNode"], rows);
  });
}

export function planning() {
  const measure = (planner, size) => {
    const script = `
      const { ${planner} } = await import(${JSON.stringify(FFT)});
      const time = () => { const start = performance.now(); ${planner}(${size}).forward(); return performance.now() - start; };
      console.log(JSON.stringify(Array.from({ length: 8 }, time)));`;
    const runs = [0, 1, 2, 3, 4].map(() =>
      JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script])),
    );
    return [runs.map(([first]) => first), runs.flatMap((each) => each.slice(1))].map(
      (all) => `${median(all).toFixed(1)} ms`,
    );
  };
  printTable(
    "Node: planning and one transform, as the first plan of a process and as a later one.",
    ["Size", "Real, first plan", "Real, later plans", "Complex, first plan", "Complex, later plans"],
    [1024, 44100, 48000, 65536, 65521].map((size) => [
      size,
      ...measure("planRealFft", size),
      ...measure("planFft", size),
    ]),
  );
}
