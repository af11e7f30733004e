/**
 * An audio system with no browser and no sound card, on Vitest's fake clock. Its microphone has a queue like
 * Chromium's, and drifts, stalls, loses buffers, changes its format and fails as the test says.
 */

import { EventEmitter } from "node:events";
import { delay, ignoreElements, NEVER, of, Subject, tap } from "rxjs";
import { vi } from "vitest";
import { allocateBlock } from "../../src/dsp/block.ts";
import { Convolver } from "../../src/filter/convolver/convolver.ts";
import { memorySource, openAudioFile } from "../../src/formats/audio/audio-file.ts";
import { SourceError } from "../../src/live/audio-system.ts";
import { allocatePlayerStatus, CaptureWriter } from "../../src/live/ring/capture-writer.ts";
import { FileFeeder } from "../../src/live/ring/file-feeder.ts";
import { allocateTransport, FilePlayer, TRANSPORT } from "../../src/live/ring/file-player.ts";
import { allocateRing } from "../../src/live/ring/ring.ts";
import { analysisService } from "../../src/live/services/analysis.ts";
import { fileService } from "../../src/live/services/file.ts";
import { filterService } from "../../src/live/services/filter.ts";
import { measurementService } from "../../src/live/services/measurement.ts";
import { serve, WorkerClient } from "../../src/live/worker-protocol.ts";
import { SignalGenerator } from "../../src/signals/generator.ts";
import { byteSourceOf } from "../../src/ui/state/files.ts";
import { DeviceClock, RATE, scriptedDevice, useFakeClock } from "./scripted-device.ts";

export { RATE };
export const BUFFER = 200;
const TICK_MS = 10;
const QUEUE_BUFFERS = 6;
const SERVICES = {
  file: () => fileService(({ name, bytes, content }) => (bytes ? memorySource(name, bytes) : byteSourceOf(content))),
  analysis: analysisService,
  filter: filterService,
  measurement: () => measurementService,
};

export const turn = (seconds) => vi.advanceTimersByTimeAsync(1000 * seconds);

/** A file that takes `openSeconds` to open. */
export const scriptedFile = (name, bytes, openSeconds = 0) => ({ name, size: bytes.length, bytes, openSeconds });

const wait = (seconds) => new Promise((go) => setTimeout(go, 1000 * seconds));

export class ScriptedSystem {
  /** The microphone. A change of its rate or its channels counts from the next time that it is opened. */
  device = scriptedDevice({
    name: "Scripted",
    /** Whether its buffers can be read before they pass the queue. */
    tapped: true,
  });
  /** What the speakers have played since the source was opened, on the left. */
  played = [];
  outputs = ["Speakers"];
  /** What the queue has really done, in frames. */
  queue = { padded: 0, discarded: 0 };
  /** The sources that are open, and the threads that run. */
  sources = new Set();
  threads = new Set();
  deviceChanges$ = NEVER;
  permitted$ = new Subject();
  #lost$ = new Subject();

  constructor(device = {}) {
    Object.assign(this.device, device);
    useFakeClock();
  }

  /** The next buffers never leave the device, which counts them. */
  loseBuffers(count) {
    this.device.buffersToLose += count;
  }

  fail(reason, message = "The script says so.") {
    this.#lost$.next(new SourceError(reason, message));
  }

  thread = (name) => [...this.threads].findLast((each) => each.name === name);
  deviceLabels = async (direction) => (direction === "input" ? ["Scripted"] : this.outputs);
  hostDevices = async () => [];
  beforePaint = (run) => setTimeout(run, 50);

  startWorker(name) {
    const [page, scope] = [new EventEmitter(), new EventEmitter()];
    const postTo = (other) => (message) => {
      const copy = structuredClone(message);
      Promise.resolve().then(() => other.emit("message", copy));
    };
    const thread = { name, crash: (message) => page.emit("error", new Error(message)) };
    this.threads.add(thread);
    serve(Object.assign(scope, { postMessage: postTo(page) }), SERVICES[name]());
    return new WorkerClient(
      Object.assign(page, { postMessage: postTo(scope), terminate: () => this.threads.delete(thread) }),
    );
  }

  async checkFile(file) {
    (await this.#openFile(file)).close();
  }

  async open(choice, generatorOptions) {
    const origin = choice.kind === "file" ? await this.#openFile(choice.file) : this.#openMicrophone();
    const { sampleRate, channelNames } = origin.format;
    const names = { input: channelNames, filtered: ["Left", "Right"], reference: ["Reference"] };
    const channels = Object.entries(names).flatMap(([role, each]) => each.map((name) => ({ name, role })));
    const ring = allocateRing(channels.length, 4 * sampleRate);
    const capture = new CaptureWriter(ring, origin.playerStatus);
    const inputs = Math.min(2, channelNames.length);
    let direct = null;
    const convolver = new Convolver({ blockSize: 128, maxTaps: 4096, inputs, outputs: 2, responses: 4, slots: 2 });
    const generator = new SignalGenerator(sampleRate, generatorOptions.parameters, generatorOptions.pink);
    let [heard, connected, timer] = ["nothing", true, null];

    const render = () => {
      const block = allocateBlock(channels.length, (sampleRate * TICK_MS) / 1000);
      const [input, filtered, reference] = [block.slice(0, -3), block.slice(-3, -1), block.at(-1)];
      origin.fill(input);
      generator.render(reference);
      convolver.process(heard === "reference" ? Array(inputs).fill(reference) : input.slice(0, inputs), filtered);
      capture.write(block, reference.length);
      for (const sample of filtered[0])
        this.played.push((heard !== "nothing" && connected ? sample : 0) + (direct?.next().value ?? 0));
    };
    const source = {
      kind: choice.kind,
      caveats: [],
      lost$: this.#lost$,
      ...origin.source,
      input: { ring, sampleRate, channels, ...origin.input },
      output: {
        play: ([left]) =>
          of(0).pipe(
            delay((1000 * left.length) / RATE),
            tap({
              subscribe: () => {
                direct = left.values();
              },
              finalize: () => {
                direct = null;
              },
            }),
            ignoreElements(),
          ),
        convolver: convolver.memory,
        setMonitorMode: (what) => {
          heard = what;
        },
        selectDevice: async (label) => {
          connected = label === "" || this.outputs.includes(label);
          return connected;
        },
        latencySeconds: () => 0,
      },
      isBlocked: () => false,
      start: () => {
        this.played = [];
        timer = setInterval(render, TICK_MS);
      },
      close: () => {
        clearInterval(timer);
        origin.close?.();
        this.sources.delete(source);
      },
    };
    this.sources.add(source);
    return source;
  }

  #openMicrophone() {
    const { device } = this;
    if (device.fault) throw new SourceError(device.fault, "The script says so.");
    const format = { sampleRate: device.sampleRate, channelNames: device.channelNames };
    const original = {
      ring: allocateRing(format.channelNames.length, 8 * format.sampleRate),
      bufferFrames: new Int32Array(new SharedArrayBuffer(4)).fill(BUFFER),
    };
    const tap = new CaptureWriter(original.ring);
    const clock = new DeviceClock(device, BUFFER);
    const queued = [];
    let [headStart, current, place] = [device.stalled ? 0 : (2 * BUFFER) / device.speed, [], BUFFER];

    const deliver = (buffer) => {
      tap.write(buffer, BUFFER);
      if (queued.length < QUEUE_BUFFERS) queued.push(buffer);
      else this.queue.discarded += BUFFER;
    };
    const fill = (block) => {
      for (const buffer of clock.advance(headStart + block[0].length)) deliver(buffer);
      headStart = 0;
      for (let n = 0; n < block[0].length; n++, place++) {
        if (place === BUFFER) {
          [current, place] = [queued.shift(), 0];
          if (!current) this.queue.padded += BUFFER;
        }
        for (const [channel, samples] of block.entries()) samples[n] = current?.[channel][place] ?? 0;
      }
    };
    const source = { name: device.name, defaultName: device.defaultName, deviceCounts: () => ({ ...clock.counts }) };
    return { format, fill, source, input: { trackTap: device.tapped ? original : "missing" } };
  }

  async #openFile({ name, bytes, openSeconds }) {
    await wait(openSeconds);
    const file = await openAudioFile(memorySource(name, bytes));
    const { sampleRate, channelNames } = file.info;
    const options = {
      ring: allocateRing(channelNames.length, sampleRate),
      transport: allocateTransport(),
      playerStatus: allocatePlayerStatus(),
    };
    let isClosed = false;
    const feeder = new FileFeeder(file, options.ring, () => (isClosed ? new Promise(() => {}) : wait(0.1)));
    const close = () => {
      isClosed = true;
    };
    feeder.run();
    const player = new FilePlayer(options);
    options.transport[TRANSPORT.playing] = 1;
    const transport = {
      get playing() {
        return options.transport[TRANSPORT.playing] === 1;
      },
      set playing(on) {
        options.transport[TRANSPORT.playing] = Number(on);
      },
      seconds: file.info.frames / sampleRate,
      get position() {
        return options.transport[TRANSPORT.position] / sampleRate;
      },
      seek(seconds) {
        options.transport[TRANSPORT.seeks]++;
        feeder.seek(Math.max(0, Math.min(file.info.frames - 1, Math.round(seconds * sampleRate))));
      },
      set loop(on) {
        options.transport[TRANSPORT.loop] = Number(on);
      },
    };
    const fill = (block) => player.play(block);
    return {
      format: file.info,
      playerStatus: options.playerStatus,
      fill,
      close,
      source: { name, transport },
      input: { beginsAtFileStart: true },
    };
  }
}
