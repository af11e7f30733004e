/** The real graph and the built worklets, under the web-audio-api package. */

import { NEVER } from "rxjs";
import { expect, test } from "vitest";
import { FilterLoader } from "../../src/filter/convolver/loader.ts";
import { createRouting } from "../../src/filter/routing.ts";
import { openAudioFile } from "../../src/formats/audio/audio-file.ts";
import { LiveAnalysis } from "../../src/live/analysis/live-analysis.ts";
import { allocatePlayerStatus, END_OF_FILE, SEEK } from "../../src/live/ring/capture-writer.ts";
import { FileFeeder } from "../../src/live/ring/file-feeder.ts";
import { allocateTransport, TRANSPORT } from "../../src/live/ring/file-player.ts";
import { allocateRing, RingReader } from "../../src/live/ring/ring.ts";
import { addWorklet } from "../../src/web-audio/audio-context.ts";
import { connectSource } from "../../src/web-audio/connect-source.ts";
import { directConvolution } from "../support/direct-convolution.ts";
import { noise, relativeError, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";
import { bufferSource, offlineContext } from "../support/web-audio.ts";

const SILENT_GENERATOR = { parameters: new Float64Array(7), pink: new Float32Array(1) };
const connect = (source, channelNames = ["Input"]) =>
  connectSource(
    "signal",
    { ...source, context: source.node.context, format: { channelNames }, lost$: NEVER },
    SILENT_GENERATOR,
  );

test("a stereo source reaches the analysis at its true level, and not the speakers", async () => {
  const context = offlineContext(2, 48000);
  const node = bufferSource(context, [sine(48000, 997 / 48000, -20), sine(48000, 5000 / 48000, -40)]);
  const { input } = await connect({ node }, ["Left", "Right"]);
  const speakers = await context.startRendering();
  expect(speakers.getChannelData(0).some((sample) => sample !== 0)).toBe(false);

  const frame = { size: 8192, window: "hann", overlap: 0.5, scale: "tone", engine: "simd" };
  const analysis = new LiveAnalysis(input, { frame, averaging: { mode: "cumulative" }, peakHold: false });
  while (analysis.step());
  expect(analysis.stats).toMatchObject({ receivedFrames: 48000, losses: { droppedSamples: 0 } });
  expect(analysis.readDisplayFrame().spectra.input.channels.map(({ peaks }) => peaks[0])).toEqual([
    { frequency: expect.closeTo(997, 1), level: expect.closeTo(-20, 2) },
    { frequency: expect.closeTo(5000, 1), level: expect.closeTo(-40, 2) },
  ]);
});

async function hear(input, taps) {
  const context = offlineContext(2, input.length);
  const { output } = await connect({ node: bufferSource(context, [input]) });
  new FilterLoader(output.convolver).load(createRouting(taps, 1, 2));
  output.setMonitorMode("source");
  const speakers = await context.startRendering();
  return [0, 1].map((channel) => speakers.getChannelData(channel));
}

test("the speakers get the source through the filter, with no delay, from the first sample", async () => {
  const [input, taps] = [noise(24576, 1, 0.1), [noise(20000, 2, 0.01), noise(20000, 3, 0.01)]];
  const expected = taps.map((each) => directConvolution(input, each).subarray(0, input.length));
  expect(relativeError(await hear(input, taps), expected)).toBeLessThan(1e-6);
});

test("what goes to the speakers is limited to full scale", async () => {
  const [left] = await hear(sine(4096, 0.01), [Float32Array.of(50)]);
  expect(Math.max(...left.map(Math.abs))).toBe(1);
});

test("a sweep bypasses the filter and the monitor, but not the limiter", async () => {
  const context = offlineContext(2, 256);
  const { output } = await connect({ node: bufferSource(context, [new Float32Array(256).fill(0.1)]) });
  new FilterLoader(output.convolver).load(createRouting([Float32Array.of(0.5)], 1, 2));
  output.play([new Float32Array(256).fill(2), new Float32Array(256).fill(0.5)]).subscribe();
  const speakers = await context.startRendering();
  expect([0, 1].map((side) => speakers.getChannelData(side)[100])).toEqual([1, 0.25]);
});

test("5.1 is heard as the stereo mix of ITU-R BS.775", async () => {
  const context = offlineContext(2, 256);
  const node = bufferSource(
    context,
    [1, 2, 4, 8, 16, 32].map((level) => new Float32Array(256).fill(level / 100)),
  );
  const { output } = await connect({ node }, ["Left", "Right", "Centre", "LFE", "Left surround", "Right surround"]);
  new FilterLoader(output.convolver).load(createRouting([Float32Array.of(1)], 2));
  output.setMonitorMode("source");
  const speakers = await context.startRendering();
  expect([0, 1].map((side) => speakers.getChannelData(side)[200])).toEqual(
    [0.01 + 0.2 * Math.SQRT1_2, 0.02 + 0.36 * Math.SQRT1_2].map((sum) => expect.closeTo(sum, 6)),
  );
});

const counting = (from, to) => Array.from({ length: to - from }, (_, n) => (from + n) / 1024);

/** Plays a file of 300 counting samples for 640 frames. Returns what the analysis gets, and what is heard. */
async function play({ loop, seeks }) {
  const bytes = wavFile([counting(0, 300)]);
  const file = await openAudioFile({
    name: "",
    size: bytes.length,
    read: async (from, to) => bytes.subarray(from, to),
  });
  const options = { ring: allocateRing(1, 2048), transport: allocateTransport(), playerStatus: allocatePlayerStatus() };
  await new Promise((full) => {
    const feeder = new FileFeeder(file, options.ring, () => new Promise(() => full()));
    for (const frame of seeks) feeder.seek(frame);
    feeder.run();
  });
  Object.assign(options.transport, { [TRANSPORT.playing]: 1, [TRANSPORT.loop]: loop, [TRANSPORT.seeks]: seeks.length });

  const context = offlineContext(1, 640);
  const node = await addWorklet(context, "player", {
    numberOfInputs: 0,
    outputChannelCount: [1],
    processorOptions: options,
  });
  const { ring } = (await connect({ node, playerStatus: options.playerStatus })).input;
  node.connect(context.destination);
  const heard = [...(await context.startRendering()).getChannelData(0)];
  const reader = new RingReader(ring);
  const analysed = [];
  while (reader.atMark || reader.available > 0) {
    const block = Array.from({ length: ring.channelCount }, () => new Float32Array(reader.available));
    analysed.push(reader.atMark ? reader.readMark() : reader.read(block, 0, 1e6) && [...block[0]]);
  }
  return { analysed, heard, transport: options.transport };
}

test("a looped file is heard without a gap, and the analysis knows each end", async () => {
  const { analysed, heard } = await play({ loop: 1, seeks: [] });
  expect(heard).toEqual([...counting(0, 300), ...counting(0, 300), ...counting(0, 40)]);
  expect(analysed).toEqual([counting(0, 300), END_OF_FILE, counting(0, 300), END_OF_FILE, counting(0, 40)]);
});

test("the last seek applies, and the silence after the end is not analysed", async () => {
  const { analysed, transport } = await play({ loop: 0, seeks: [10, 250] });
  expect(analysed).toEqual([SEEK, counting(250, 300), END_OF_FILE]);
  expect([transport[TRANSPORT.playing], transport[TRANSPORT.position]]).toEqual([0, 0]);
});
