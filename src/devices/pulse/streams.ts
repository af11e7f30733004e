/** A device's samples, in float32 at its own rate and with its own channels, so that the server changes nothing. */

import { finished } from "node:stream/promises";
import type { PlaybackStream, PulseAudio } from "pulseaudio.js";
import type { Block } from "../../dsp/block.ts";
import { createPcmDecoder } from "../../formats/audio/pcm.ts";
import type { Sink } from "../../live/duplex/playback-buffer.ts";
import { FULL_VOLUME, isPipeWire, type ServerDevice } from "./server.ts";

const FLOAT32LE = 5;
/** The protocol's limit, with a margin. */
const MAX_WRITE_BYTES = 32768;
/** The server's queue has room for this. How much it holds is the writer's choice. */
const QUEUE_SECONDS = 1;

const optionsFor = ({ id, sampleRate, channels, description }: ServerDevice) => ({
  name: id,
  sampleSpec: { format: FLOAT32LE, rate: sampleRate, channels },
  channelMap: description.channelMap,
  noRemix: true,
  // Otherwise a stream whose device goes is moved to another.
  noMove: true,
  // A volume that the server remembers must not apply, and the device's own must not change.
  volumeSet: true,
  mutedSet: true,
  relativeVolume: true,
  // Otherwise PipeWire resamples to its graph's rate and back.
  properties: { media: { name: "Earglass" }, node: { "force-rate": sampleRate }, earglass: { pid: process.pid } },
});

/** The library's types leave out the server's own number for a stream. */
const numberOf = (stream: object, field: "sourceOutput" | "sinkInput") => (stream as Record<string, number>)[field];

/**
 * WirePlumber gives a new stream the volume that the program had last, whatever the stream asks for. PulseAudio does
 * not, and with its flat volumes this would turn the device itself up.
 */
async function resetVolume(server: PulseAudio, kind: "SourceOutput" | "SinkInput", index: number): Promise<void> {
  if (await isPipeWire(server))
    await Promise.all([server[`set${kind}Volume`](index, FULL_VOLUME), server[`set${kind}Mute`](index, false)]);
}

/**
 * `take` gets whole frames, which are lent. `onGone` may be called more than once. Resolves to the server's number for
 * the recording.
 */
export async function record(
  server: PulseAudio,
  device: ServerDevice,
  blockFrames: number,
  take: (block: Block) => void,
  onGone: () => void,
): Promise<number> {
  const frameBytes = 4 * device.channels;
  const stream = await server.createRecordStream({
    ...optionsFor(device),
    adjustLatency: true,
    fragmentSize: blockFrames * frameBytes,
  });
  const decode = createPcmDecoder({
    encoding: "float",
    sampleBytes: 4,
    littleEndian: true,
    channelCount: device.channels,
  });
  let rest: Buffer = Buffer.alloc(0);
  stream.on("error", onGone).on("data", (chunk: Buffer) => {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % frameBytes);
    rest = bytes.subarray(whole);
    if (whole > 0) take(decode(bytes.subarray(0, whole)));
  });
  const recording = numberOf(stream, "sourceOutput");
  await resetVolume(server, "SourceOutput", recording);
  return recording;
}

export class Playback implements Sink {
  readonly sampleRate: number;
  readonly prefill: number;
  /** For each of the device's channels, which channel of a block it plays. Any other is silent. */
  sources: readonly (number | undefined)[] = [];
  underruns = 0;
  isGone = false;
  readonly #stream: PlaybackStream;
  readonly #channelCount: number;
  /** The bytes that the server asks for while its queue is empty. */
  readonly #room: number;
  #reportedAt = 0;

  static async open(server: PulseAudio, device: ServerDevice, blockFrames: number, prefill: number): Promise<Playback> {
    const frameBytes = 4 * device.channels;
    const stream = await server.createPlaybackStream({
      ...optionsFor(device),
      // The device then takes a block at a time, however long the queue may be.
      earlyRequests: true,
      minimumRequest: blockFrames * frameBytes,
      preBuffering: prefill * frameBytes,
      targetLength: Math.ceil(QUEUE_SECONDS * device.sampleRate) * frameBytes,
    });
    const playback = new Playback(stream, device, prefill);
    await resetVolume(server, "SinkInput", numberOf(stream, "sinkInput"));
    return playback;
  }

  private constructor(stream: PlaybackStream, device: ServerDevice, prefill: number) {
    this.sampleRate = device.sampleRate;
    this.prefill = prefill;
    this.#channelCount = device.channels;
    this.#stream = stream;
    this.#room = stream.requestedBytes;
    // The library would end the stream after 4 GiB, and does not tell when the server asks for more.
    stream.left = Number.POSITIVE_INFINITY;
    const onEvent = stream._onEvent.bind(stream);
    stream._onEvent = (event) => {
      if (event.type === "request") this.#reportedAt = performance.now();
      if (event.type === "underflow") this.underruns++;
      onEvent(event);
    };
    stream.on("error", () => {
      this.isGone = true;
    });
  }

  get queued(): number {
    return (this.#room - this.#stream.requestedBytes + this.#stream.writableLength) / (4 * this.#channelCount);
  }

  get secondsSinceReport(): number {
    return (performance.now() - this.#reportedAt) / 1000;
  }

  write(block: Block, frames: number): void {
    const count = this.#channelCount;
    const most = Math.floor(MAX_WRITE_BYTES / (4 * count));
    for (let start = 0; start < frames && !this.isGone; start += most) {
      const length = Math.min(most, frames - start);
      // The socket keeps these until they are sent.
      const samples = new Float32Array(length * count);
      for (let channel = 0; channel < count; channel++) {
        const source = block[this.sources[channel] ?? block.length];
        for (let n = 0; source && n < length; n++) samples[n * count + channel] = source[start + n];
      }
      // Corked, the header and the samples take one call of the system.
      const { sock } = this.#stream.pa;
      sock?.cork();
      this.#stream.write(Buffer.from(samples.buffer));
      sock?.uncork();
    }
  }

  /** Resolves once everything has been played. */
  async drain(): Promise<void> {
    if (!this.isGone) await finished(this.#stream.end()).catch(() => {});
  }

  close(): void {
    this.#stream.destroy();
  }
}
