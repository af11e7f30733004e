import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { MONITOR_MODES, SignalGraph } from "../../src/live/graph/signal-graph.ts";
import { allocateRing, RingReader } from "../../src/live/ring/ring.ts";

const RATE = 8000;
const BLOCK = 40;
const BLOCKS_PER_SECOND = RATE / BLOCK;
const CONFIG = { sampleRate: RATE, blockFrames: BLOCK, filterInputs: 1, outputs: 1, hasConvolver: false };

/** Returns a function that runs a graph in a mode, with a constant input and playback, and returns its output. */
function graphWith(input, playback, firstMode) {
  const graph = Object.assign(new SignalGraph(CONFIG, 1, firstMode), { mix: [[1]] });
  graph.input[0].fill(input);
  return (mode, seconds) =>
    Array.from({ length: seconds * BLOCKS_PER_SECOND }, () => {
      graph.monitorMode = mode;
      graph.process(BLOCK, new Float32Array(BLOCK).fill(playback));
      return [...graph.output[0]];
    }).flat();
}

const CHANGES = MONITOR_MODES.flatMap((from) => MONITOR_MODES.filter((to) => to !== from).map((to) => [from, to]));
const LEVEL_OF_INPUT = { nothing: 0, source: 0.5, reference: 0 };

test.each(CHANGES)("from %s to %s, the input fades over 20 ms or stays silent", (from, to) => {
  const run = graphWith(0.5, 0, from);
  const output = [...run(from, 0.05), ...run(to, 0.2)];
  expect([output[0], output.at(-1)]).toEqual([LEVEL_OF_INPUT[from], LEVEL_OF_INPUT[to]]);
  const steps = output.slice(1).map((sample, n) => Math.abs(sample - output[n]));
  expect(Math.max(...steps)).toBeCloseTo([from, to].includes("source") ? 0.5 / (0.02 * RATE) : 0, 6);
});

test("a monitor that is on for less than 0.1 s is never heard", () => {
  const run = graphWith(0.5, 0, "nothing");
  expect(new Set([...run("nothing", 0.05), ...run("source", 0.09), ...run("nothing", 0.2)])).toEqual(new Set([0]));
});

test("the reference takes the input's place", () => {
  const run = graphWith(0.5, 0.125, "nothing");
  expect([run("nothing", 0.05).at(-1), run("reference", 0.2).at(-1)]).toEqual([0, 0.125]);
});

test("a graph with no output only captures its input", () => {
  const ring = allocateRing(1, 2 * BLOCK);
  const graph = new SignalGraph({ ...CONFIG, filterInputs: 0, outputs: 0, ring }, 1, "nothing");
  graph.input[0].fill(0.25);
  graph.process(BLOCK);
  const captured = new Float32Array(BLOCK);
  expect([new RingReader(ring).read([captured], 0, BLOCK), new Set(captured)]).toEqual([BLOCK, new Set([0.25])]);
});

test("once it is compiled, the graph allocates nothing, also while its gains move", () => {
  const script = `
    import { getHeapStatistics } from "node:v8";
    import { allocateAnalysisInput, MONITOR_MODES, SignalGraph } from "${new URL("../../dist/src/live/graph/signal-graph.js", import.meta.url)}";
    const { ring } = allocateAnalysisInput({ sampleRate: 8000, channelNames: ["Left", "Right"] });
    const generator = { parameters: Float64Array.of(1, 0, 0.1, 1000, 1000, 1, 0), pink: new Float32Array(1) };
    const config = { sampleRate: 8000, blockFrames: 128, filterInputs: 2, outputs: 2, hasConvolver: true, ring, generator };
    const graph = Object.assign(new SignalGraph(config, 2, "nothing"), { mix: [[1, 0.5], [0, 1]] });
    function allocatedBytes() {
      gc();
      const before = getHeapStatistics().used_heap_size;
      for (let block = 0; block < 3000; block++) {
        graph.monitorMode = MONITOR_MODES[(block >> 4) % 3];
        graph.process(128, graph.input[0]);
      }
      return getHeapStatistics().used_heap_size - before;
    }
    console.log(Array.from({ length: 10 }, allocatedBytes).at(-1));`;
  const flags = ["--expose-gc", "--no-concurrent-recompilation", "--min-semi-space-size=16", "--input-type=module"];
  // One boxed number in each block would be 48 kB. The measurement itself takes a few hundred bytes.
  expect(Math.abs(Number(execFileSync(process.execPath, [...flags, "-e", script])))).toBeLessThan(4000);
});
