/** The live convolver, with the room that the window gives it. */

import { Convolver } from "../../dist/src/filter/convolver/convolver.js";
import { FilterLoader } from "../../dist/src/filter/convolver/loader.js";
import { createRouting } from "../../dist/src/filter/routing.js";
import { median, noise, percentile } from "./race.js";

const RATE = 48000;
const BLOCK = 128;
const CAPACITY = { blockSize: BLOCK, maxTaps: 484096, inputs: 2, outputs: 2, responses: 4, slots: 2 };

function stereoNoise(length, gain) {
  const samples = noise(2 * length).map((sample) => gain * sample);
  return [samples.subarray(0, length), samples.subarray(length)];
}

/** Renders offline, through the node that `makeNode` gives, if any. */
async function render(input, seconds, makeNode) {
  const context = new OfflineAudioContext(2, seconds * RATE, RATE);
  const source = new AudioBufferSourceNode(context, { buffer: toBuffer(input), loop: true });
  const node = await makeNode?.(context);
  (node ? source.connect(node) : source).connect(context.destination);
  source.start();
  const start = performance.now();
  const output = await context.startRendering();
  return { ms: performance.now() - start, end: output.getChannelData(1).slice(-1000) };
}

function toBuffer(channels) {
  const buffer = new AudioBuffer({ numberOfChannels: 2, length: channels[0].length, sampleRate: RATE });
  for (const [index, samples] of channels.entries()) buffer.copyToChannel(samples, index);
  return buffer;
}

/** The same input straight into the class, with no graph around it. */
function runBare(convolver, input, blocks, eachBlock) {
  const pieces = Array.from({ length: RATE / BLOCK }, (_, n) =>
    input.map((samples) => samples.subarray(n * BLOCK, (n + 1) * BLOCK)),
  );
  const output = [new Float32Array(BLOCK), new Float32Array(BLOCK)];
  const start = performance.now();
  for (let block = 0; block < blocks; block++) {
    if (eachBlock) eachBlock(() => convolver.process(pieces[block % pieces.length], output), block);
    else convolver.process(pieces[block % pieces.length], output);
  }
  return performance.now() - start;
}

function loadedConvolver(taps) {
  const convolver = new Convolver(CAPACITY);
  convolver.warmUp();
  const loader = new FilterLoader(convolver.memory);
  loader.load(createRouting(taps, 2));
  return { convolver, loader };
}

const convolverNode = (taps) => (context) =>
  new ConvolverNode(context, { buffer: toBuffer(taps), disableNormalization: true });

/** Milliseconds in all, less those of a graph with no node. */
export async function timeConvolverNode(length, seconds) {
  const input = stereoNoise(RATE, 0.5);
  const empty = await render(input, seconds);
  return (await render(input, seconds, convolverNode(stereoNoise(length, 0.002)))).ms - empty.ms;
}

/** Milliseconds a block, each less that of a graph with no node. */
export async function raceConvolverNode(length, workletCode, seconds = 20) {
  const [input, taps] = [stereoNoise(RATE, 0.5), stereoNoise(length, 0.002)];
  const blocks = (seconds * RATE) / BLOCK;
  const { convolver } = loadedConvolver(taps);
  const worklet = async (context) => {
    const script = new Blob([workletCode], { type: "text/javascript" });
    await context.audioWorklet.addModule(URL.createObjectURL(script));
    const node = new AudioWorkletNode(context, "convolver", { outputChannelCount: [2], processorOptions: CAPACITY });
    const { data } = await new Promise((resolve) => {
      node.port.onmessage = resolve;
    });
    new FilterLoader(data).load(createRouting(taps, 2));
    return node;
  };
  const rounds = [];
  for (let round = 0; round < 7; round++) {
    const empty = await render(input, seconds);
    const theirs = await render(input, seconds, convolverNode(taps));
    const ours = await render(input, seconds, worklet);
    if (!ours.end.every((sample, n) => Math.abs(sample - theirs.end[n]) < 1e-4)) throw new Error("The outputs differ.");
    rounds.push({ theirs: theirs.ms - empty.ms, worklet: ours.ms - empty.ms, bare: runBare(convolver, input, blocks) });
  }
  return ["bare", "worklet"].map((key) => ({
    ms: median(rounds.map((round) => round[key])) / blocks,
    ratio: median(rounds.map((round) => round.theirs / round[key])),
  }));
}

/** Shares of a block's duration: the median block and the 99.9th percentile. */
export function blockTimes(length, { changing, decaying }) {
  const taps = stereoNoise(length, 0.002);
  const input = stereoNoise(RATE, 0.5).map((samples) =>
    samples.map((sample, n) => (decaying ? sample * Math.exp(-n / 450) : sample)),
  );
  const { convolver, loader } = loadedConvolver(taps);
  const times = [];
  runBare(convolver, input, 40000, (process, block) => {
    if (changing && block % 200 === 0 && loader.ready) loader.load(createRouting(taps, 2));
    const start = performance.now();
    process();
    times.push(performance.now() - start);
  });
  return [0.5, 0.999].map((share) => percentile(times, share) / ((1000 * BLOCK) / RATE));
}
