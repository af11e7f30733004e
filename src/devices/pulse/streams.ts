/** Capture and playback in float32, at the device's own rate and with its own channels, so the server changes nothing. */

import type { EventEmitter } from "node:events";
import { finished } from "node:stream/promises";
import type { PlaybackStream as LibraryStream, PulseAudio } from "pulseaudio.js";
import type { Block } from "../../dsp/block.ts";
import { createPcmDecoder } from "../../formats/audio/pcm.ts";
import type { CaptureStream, PlaybackStream } from "../backend.ts";
import type { PulseDevice } from "./devices.ts";
import { FULL_VOLUME, isPipeWire } from "./server.ts";

const FLOAT32LE = 5;
/** The protocol's limit for one write, with a margin. */
const MAX_WRITE_BYTES = 32768;
/** The capacity of the server's playback queue. The writer decides how full the queue is. */
const QUEUE_SECONDS = 1;

const streamOptions = ({ id, sampleRate, channels, info }: PulseDevice) => ({
  name: id,
  sampleSpec: { format: FLOAT32LE, rate: sampleRate, channels },
  channelMap: info.channelMap,
  noRemix: true,
  // Without this flag, the server moves the stream to another device if its own device disappears.
  noMove: true,
  // A volume that the server remembers must not apply, and the device's own volume must not change.
  volumeSet: true,
  mutedSet: true,
  relativeVolume: true,
  // Without `force-rate`, PipeWire resamples to its graph's rate and back.
  properties: { media: { name: "Earglass" }, node: { "force-rate": sampleRate }, earglass: { pid: process.pid } },
});

/** Returns the server's index of a stream, which the library's types leave out. */
const indexOf = (stream: object, field: "sourceOutput" | "sinkInput") => (stream as Record<string, number>)[field];

/** A stream can emit several errors, and each one needs a listener. */
const whenLost = (stream: EventEmitter) => new Promise((resolve) => stream.on("error", resolve));

/**
 * WirePlumber gives a new stream the program's last volume, whatever the stream asks for, so the volume is set again.
 * PulseAudio does not need this, and with its flat volumes it would turn the device itself up.
 */
async function resetVolume(server: PulseAudio, kind: "SourceOutput" | "SinkInput", index: number): Promise<void> {
  if (await isPipeWire(server))
    await Promise.all([server[`set${kind}Volume`](index, FULL_VOLUME), server[`set${kind}Mute`](index, false)]);
}

export async function openCapture(
  server: PulseAudio,
  input: PulseDevice,
  blockFrames: number,
  onBlock: (block: Block) => void,
): Promise<CaptureStream & { readonly index: number }> {
  // A PulseAudio monitor receives its sound early, by the length of the shortest buffer that any program asks for.
  const runsAhead = input.systemAudio && !(await isPipeWire(server));
  const frameBytes = 4 * input.channels;
  const stream = await server.createRecordStream({
    ...streamOptions(input),
    adjustLatency: true,
    fragmentSize: blockFrames * frameBytes,
  });
  const lost = whenLost(stream);
  const decode = createPcmDecoder({
    encoding: "float",
    sampleBytes: 4,
    littleEndian: true,
    channelCount: input.channels,
  });
  let partialFrame: Buffer = Buffer.alloc(0);
  stream.on("data", (chunk: Buffer) => {
    const bytes = partialFrame.length > 0 ? Buffer.concat([partialFrame, chunk]) : chunk;
    const wholeBytes = bytes.length - (bytes.length % frameBytes);
    partialFrame = bytes.subarray(wholeBytes);
    if (wholeBytes > 0) onBlock(decode(bytes.subarray(0, wholeBytes)));
  });
  const index = indexOf(stream, "sourceOutput");
  await resetVolume(server, "SourceOutput", index);
  return { lost, runsAhead, index };
}

export class PulsePlayback implements PlaybackStream {
  readonly sampleRate: number;
  readonly prefill: number;
  readonly lost: Promise<unknown>;
  sources: PlaybackStream["sources"] = [];
  underruns = 0;
  readonly #stream: LibraryStream;
  readonly #channelCount: number;
  /** The number of bytes that the server requests while its queue is empty. */
  readonly #capacityBytes: number;
  #reportedAt = 0;

  static async open(server: PulseAudio, output: PulseDevice, blockFrames: number, prefill: number) {
    const frameBytes = 4 * output.channels;
    const stream = await server.createPlaybackStream({
      ...streamOptions(output),
      // With early requests, the device takes one block at a time, however long the queue is.
      earlyRequests: true,
      minimumRequest: blockFrames * frameBytes,
      preBuffering: prefill * frameBytes,
      targetLength: Math.ceil(QUEUE_SECONDS * output.sampleRate) * frameBytes,
    });
    const playback = new PulsePlayback(stream, output, prefill);
    await resetVolume(server, "SinkInput", indexOf(stream, "sinkInput"));
    return playback;
  }

  private constructor(stream: LibraryStream, output: PulseDevice, prefill: number) {
    this.sampleRate = output.sampleRate;
    this.prefill = prefill;
    this.lost = whenLost(stream);
    this.#channelCount = output.channels;
    this.#stream = stream;
    this.#capacityBytes = stream.requestedBytes;
    // The library would end the stream after 4 GiB, and it emits no event when the server requests more samples.
    stream.left = Number.POSITIVE_INFINITY;
    const onEvent = stream._onEvent.bind(stream);
    stream._onEvent = (event) => {
      if (event.type === "request") this.#reportedAt = performance.now();
      if (event.type === "underflow") this.underruns++;
      onEvent(event);
    };
  }

  get queued(): number {
    return (this.#capacityBytes - this.#stream.requestedBytes + this.#stream.writableLength) / (4 * this.#channelCount);
  }

  get secondsSinceReport(): number {
    return (performance.now() - this.#reportedAt) / 1000;
  }

  write(block: Block, frames: number): void {
    const count = this.#channelCount;
    const maxFrames = Math.floor(MAX_WRITE_BYTES / (4 * count));
    const { sock } = this.#stream.pa;
    for (let start = 0; start < frames && sock?.writable && this.#stream.writable; start += maxFrames) {
      const length = Math.min(maxFrames, frames - start);
      // The socket holds on to the array until it is sent, so the array cannot be reused.
      const samples = new Float32Array(length * count);
      for (let channel = 0; channel < count; channel++) {
        const source = block[this.sources[channel] ?? block.length];
        for (let n = 0; source && n < length; n++) samples[n * count + channel] = source[start + n];
      }
      // Corking sends the header and the samples in one system call.
      sock.cork();
      this.#stream.write(Buffer.from(samples.buffer));
      sock.uncork();
    }
  }

  async drain(): Promise<void> {
    await Promise.race([finished(this.#stream.end()).catch(() => {}), this.lost]);
  }
}
