/** A sound server made of scripted devices, and an audio back end for it. Its devices drift, stall, unplug and fail. */

import { DeviceUnavailableError } from "../../src/devices/backend.ts";
import { DeviceClock, scriptedDevice, useFakeClock } from "./scripted-device.ts";

const TICK_MS = 4;
const BUFFER_FRAMES = 32;

export class ScriptedServer {
  isRunning = true;
  defaults = { input: "", output: "" };
  /** The scripts of the devices by their ids. An output's `signal` is what other programs play on it. */
  devices = new Map();
  /** The open streams, each with its `backend`, its `device` and a function to `lose` it. */
  streams = new Set();
  watchers = new Map();

  constructor() {
    useFakeClock();
    setInterval(() => this.#tick(), TICK_MS);
  }

  /** Plugs in a device, and returns its script. An output passes its sound on to the outputs named in `members`. */
  add(direction, id, script = {}) {
    const device = scriptedDevice({
      id,
      direction,
      channelNames: ["Left", "Right"],
      members: [],
      inbox: [],
      ...script,
    });
    this.devices.set(id, Object.assign(device, { clock: new DeviceClock(device, BUFFER_FRAMES) }));
    this.#changed();
    return device;
  }

  remove(id) {
    for (const stream of this.streams) if (stream.device.id === id) stream.lose();
    this.devices.delete(id);
    this.#changed();
  }

  setDefault(direction, id) {
    this.defaults[direction] = id;
    this.#changed();
  }

  stop() {
    this.isRunning = false;
    for (const stream of this.streams) stream.lose();
  }

  openBackend = async () => {
    if (!this.isRunning) throw new DeviceUnavailableError("No sound server answers.");
    return new ScriptedBackend(this);
  };

  #changed() {
    for (const onChange of this.watchers.values()) onChange();
  }

  #tick() {
    for (const device of this.devices.values())
      for (const buffer of device.clock.advance((device.sampleRate * TICK_MS) / 1000)) {
        const streams = [...this.streams].filter((stream) => stream.device === device);
        for (const stream of streams) stream.mixInto?.(buffer);
        for (const block of device.inbox.splice(0, 1))
          for (const [channel, samples] of block.entries())
            for (const [n, x] of samples.entries()) buffer[channel][n] += x;
        for (const id of device.members) this.devices.get(id).inbox.push(buffer);
        for (const stream of streams) stream.onBlock?.(buffer);
      }
  }
}

class ScriptedBackend {
  #server;
  #virtualIds = [];

  constructor(server) {
    this.#server = server;
  }

  async listDevices() {
    const { isRunning, devices, defaults } = this.#server;
    if (!isRunning) throw new Error("The connection is closed");
    return [...devices.values()].flatMap(({ id, direction, sampleRate, channelNames }) => {
      const format = { sampleRate, channels: channelNames.length, channelNames };
      const device = { id, label: id, direction, ...format, systemAudio: false, isDefault: defaults[direction] === id };
      const monitor = { id: `${id}.monitor`, label: `Monitor of ${id}`, direction: "input", monitorOf: id };
      return direction === "input"
        ? [device]
        : [device, { ...device, ...monitor, systemAudio: true, isDefault: false }];
    });
  }

  async openCapture(input, _blockFrames, onBlock) {
    return this.#attach(input.monitorOf ?? input.id, { onBlock });
  }

  async openPlayback(output, _blockFrames, prefillFrames) {
    return this.#attach(output.id, new ScriptedPlayback(output, prefillFrames));
  }

  watch(onChange) {
    this.#server.watchers.set(this, onChange);
  }

  async close() {
    this.#server.watchers.delete(this);
    for (const stream of this.#server.streams) if (stream.backend === this) this.#server.streams.delete(stream);
    for (const id of this.#virtualIds.splice(0)) this.#server.remove(id);
  }

  async feedsBack(inputId, outputId) {
    const reaches = (id) => inputId === `${id}.monitor` || this.#server.devices.get(id).members.some(reaches);
    return reaches(outputId);
  }

  async createVirtualOutput(name, target, channelCount) {
    this.#server.add("output", name, { channelNames: target.channelNames.slice(0, channelCount) });
    this.#virtualIds.push(name);
    return {
      monitor: (await this.listDevices()).find(({ monitorOf }) => monitorOf === name),
      async adoptPrograms() {},
    };
  }

  #attach(id, stream) {
    const { devices, streams } = this.#server;
    const device = devices.get(id);
    if (device.fault) throw new Error(device.fault);
    stream.lost = new Promise((resolve) => {
      stream.lose = () => resolve(streams.delete(stream));
    });
    streams.add(Object.assign(stream, { device, backend: this }));
    return stream;
  }
}

class ScriptedPlayback {
  sources = [];
  underruns = 0;
  /** Each frame is an array with one sample for each channel of the device. */
  #frames = [];
  #isPlaying = false;
  #reportedAt = 0;
  #onDrained;

  constructor({ sampleRate }, prefill) {
    Object.assign(this, { sampleRate, prefill });
  }

  get queued() {
    return this.#frames.length;
  }

  get secondsSinceReport() {
    return (performance.now() - this.#reportedAt) / 1000;
  }

  write(block, frames) {
    for (let n = 0; n < frames; n++) this.#frames.push(this.sources.map((source) => block[source]?.[n] ?? 0));
  }

  drain() {
    return new Promise((resolve) => {
      this.#onDrained = resolve;
    });
  }

  mixInto(buffer) {
    this.#isPlaying ||= this.queued >= this.prefill || this.#onDrained !== undefined;
    if (!this.#isPlaying) return;
    const frames = this.#frames.splice(0, buffer[0].length);
    for (const [n, frame] of frames.entries()) for (const [channel, x] of frame.entries()) buffer[channel][n] += x;
    this.#reportedAt = performance.now();
    this.#isPlaying = frames.length === buffer[0].length;
    if (this.#isPlaying) return;
    if (this.#onDrained) this.#onDrained();
    else this.underruns++;
  }
}
