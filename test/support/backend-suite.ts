/**
 * The tests that every audio back end must pass, by itself and under a `DeviceSession`.
 *
 * `startSystem` resolves to a fresh audio system with the stereo outputs "feed", "speakers" (the default) and
 * "headphones", each with a monitor. It has a `sampleRate`, `openBackend()`, `addOutput(id, channelNames)`,
 * `removeOutput(id)`, `combineOutputs(id, members)`, `setDefaultOutput(id)`, `stop()`, and `wait(seconds)`.
 */

import { expect, onTestFinished, test, vi } from "vitest";
import { DeviceUnavailableError } from "../../src/devices/backend.ts";
import { findDevice } from "../../src/devices/device-list.ts";
import { DeviceSession } from "../../src/devices/thread/device-session.ts";
import { concat, noise } from "./signals.ts";

const STEREO = ["Left", "Right"];
const WAV_5_1 = ["Left", "Right", "Centre", "LFE", "Left surround", "Right surround"];
const ALSA_5_1 = ["Left", "Right", "Left surround", "Right surround", "Centre", "LFE"];

/** Adds what the tests do with any system. */
export function withTestActions(system) {
  async function until(condition) {
    for (let turn = 0; turn < 300 && !(await condition()); turn++) await system.wait(0.05);
    expect(await condition(), `${condition}`).toBeTruthy();
  }

  async function open() {
    const backend = await system.openBackend();
    onTestFinished(() => backend.close());
    return backend;
  }

  /** Captures an input. `blocks` grows, and `latest()` returns the newest frame. */
  async function capture(name) {
    const [backend, blocks] = [await open(), []];
    const onBlock = (block) => blocks.push(block.map((samples) => samples.slice()));
    const stream = await backend.openCapture(await findDevice(backend, "input", name), 1024, onBlock);
    await until(() => blocks.length > 0);
    return { stream, blocks, latest: () => `${blocks.at(-1).map((samples) => samples.at(-1))}` };
  }

  /** Queues a whole sound, as another program would. */
  async function play(name, sound, sources = [...sound.keys()]) {
    const backend = await open();
    const stream = await backend.openPlayback(await findDevice(backend, "output", name), 1024, 2048);
    stream.sources = sources;
    stream.write(sound, sound[0].length);
    return stream;
  }

  /** Plays one constant value on each channel, for longer than a test waits. */
  const playLevels = (name, levels) =>
    play(
      name,
      levels.map((level) => new Float32Array(30 * system.sampleRate).fill(level)),
    );

  /** Runs an input to an output with no filter. The result has the latest `status`, and the `error` that ended it. */
  async function startSession(request, output) {
    const session = new DeviceSession(system.openBackend);
    onTestFinished(() => session.close());
    const { channelNames } = (await session.open(request, 0.2, output)).format;
    const routing = {
      monitorMode: "source",
      output,
      mix: channelNames.map((row) => channelNames.map((column) => Number(row === column))),
      channels: channelNames.map((speaker, index) => ({ from: index, to: index, speaker })),
    };
    const count = channelNames.length;
    session.configure({ filterInputs: count, outputs: count, hasConvolver: false, cannotFeedBack: true }, routing);
    const running = { session, routing };
    session.run((status) => Object.assign(running, { status })).catch((error) => Object.assign(running, { error }));
    await until(() => running.status ?? running.error);
    return running;
  }
  return Object.assign(system, { until, open, capture, play, playLevels, startSession });
}

export function testBackend(startSystem) {
  const start = async () => withTestActions(await startSystem());
  const device = (name) => ({ kind: "device", name });

  test("devices are listed with their format and their loudspeakers, and are found by any of their names", async () => {
    const system = await start();
    system.addOutput("surround", ALSA_5_1);
    const backend = await system.open();
    const format = { sampleRate: system.sampleRate, channels: 6, channelNames: ALSA_5_1, isDefault: false };
    expect(await findDevice(backend, "output", "surround")).toMatchObject({ ...format, systemAudio: false });
    const monitor = await findDevice(backend, "input", "surround");
    expect(monitor).toMatchObject({ ...format, direction: "input", systemAudio: true, monitorOf: "surround" });
    expect((await findDevice(backend, "input", monitor.label)).id).toBe(monitor.id);
    expect(await findDevice(backend, "output", "default")).toMatchObject({ id: "speakers", channelNames: STEREO });
    expect((await findDevice(backend, "input", "system")).monitorOf).toBe("speakers");
    await expect(findDevice(backend, "output", "missing")).rejects.toBeInstanceOf(DeviceUnavailableError);
    await expect(findDevice(backend, "output", monitor.id)).rejects.toThrow("is not an output");
  });

  test("what is played is captured bit for bit, on the chosen channel only", async () => {
    const system = await start();
    const { blocks } = await system.capture("feed");
    const sound = noise(system.sampleRate / 4, 1, 0.9);
    const padding = new Float32Array(system.sampleRate / 4);
    const stream = await system.play("feed", [concat(padding, sound, padding)], [undefined, 0]);
    const onDrained = vi.fn();
    stream.drain().then(onDrained);
    const captured = (channel) => Buffer.from(concat(...blocks.map((block) => block[channel])).buffer);
    await system.until(() => onDrained.mock.calls.length > 0 && captured(1).includes(Buffer.from(sound.buffer)));
    expect(blocks.every(([left]) => left.every((x) => x === 0))).toBe(true);
  });

  test("a playback stream reports its queue, and counts an underrun when the queue runs empty", async () => {
    const system = await start();
    const stream = await system.play("feed", [new Float32Array(1000)]);
    expect([stream.queued, stream.underruns]).toEqual([1000, 0]);
    stream.write([new Float32Array(4000)], 4000);
    await system.until(() => stream.underruns > 0);
  });

  test.each([
    ["its device is unplugged", (system) => system.removeOutput("usb")],
    ["the sound server stops", (system) => system.stop()],
  ])("a stream is lost when %s", async (_, cause) => {
    const system = await start();
    system.addOutput("usb", STEREO);
    const onLost = vi.fn();
    (await system.capture("usb")).stream.lost.then(onLost);
    (await system.playLevels("usb", [0, 0])).lost.then(onLost);
    expect(onLost).not.toHaveBeenCalled();
    await cause(system);
    await system.until(() => onLost.mock.calls.length === 2);
  });

  test("a sound server that has stopped is reported as unavailable", async () => {
    const system = await start();
    await system.stop();
    await expect(system.openBackend()).rejects.toBeInstanceOf(DeviceUnavailableError);
  });

  test("a watcher learns of a new device", async () => {
    const system = await start();
    const [backend, onChange] = [await system.open(), vi.fn()];
    backend.watch(onChange);
    await backend.listDevices();
    onChange.mockClear();
    system.addOutput("usb", STEREO);
    await system.until(() => onChange.mock.calls.length > 0);
  });

  test("a session plays each channel on the loudspeaker of its name", async () => {
    const system = await start();
    system.addOutput("film", WAV_5_1);
    system.addOutput("surround", ALSA_5_1);
    await system.startSession(device("film"), "surround");
    const { latest } = await system.capture("surround");
    await system.playLevels(
      "film",
      [1, 2, 3, 4, 5, 6].map((level) => level / 8),
    );
    await system.until(() => latest() === `${[1, 2, 5, 6, 3, 4].map((level) => level / 8)}`);
  });

  test("a session waits for an unplugged output, plays on no other, and can be moved to another", async () => {
    const system = await start();
    system.addOutput("usb", ["Right", "Left"]);
    const running = await system.startSession(device("feed"), "usb");
    const speakers = await system.capture("speakers");
    await system.playLevels("feed", [0.25, 0.5]);
    system.removeOutput("usb");
    await system.until(() => running.status.outputFault?.includes('"usb" is not connected'));
    system.addOutput("usb", ["Right", "Left"]);
    const usb = await system.capture("usb");
    await system.until(() => usb.latest() === "0.5,0.25" && running.status.outputFault === undefined);
    expect(speakers.blocks.every(([left]) => left.every((x) => x === 0))).toBe(true);
    running.session.setRouting({ ...running.routing, output: "speakers" });
    await system.until(() => speakers.latest() === "0.25,0.5" && usb.latest() === "0,0");
  });

  test("a session on system audio ends when the default output changes, so that it can be reopened", async () => {
    const system = await start();
    const running = await system.startSession(device("system"), "feed");
    system.setDefaultOutput("headphones");
    await system.until(() => running.error instanceof DeviceUnavailableError);
    expect(running.error.message).toContain("The default output has changed");
  });

  test("a session refuses an output that leads back to its input", async () => {
    const system = await start();
    system.combineOutputs("both", ["speakers", "headphones"]);
    const backend = await system.open();
    await system.until(() => backend.feedsBack("speakers.monitor", "both"));
    expect(await backend.feedsBack("both.monitor", "speakers")).toBe(false);
    await system.playLevels("speakers", [0.25, 0.5]);
    const { blocks } = await system.capture("headphones");
    expect((await system.startSession(device("system"), "both")).status.feedback).toBe("refused");
    await system.wait(1);
    expect(blocks.every(([left]) => left.every((x) => x === 0))).toBe(true);
  });

  test("a virtual output carries what a program plays into it, and is removed with its session", async () => {
    const system = await start();
    const { session } = await system.startSession({ kind: "virtual", name: "EQ" }, "headphones");
    const { latest } = await system.capture("headphones");
    await system.playLevels("EQ", [0.25, 0.5]);
    await system.until(() => latest() === "0.25,0.5");
    await session.close();
    const backend = await system.open();
    await system.until(async () => (await backend.listDevices()).every(({ id }) => id !== "EQ"));
  });
}
