/** The scripted device, on Vitest's fake clock. The scripted browser system and the scripted back end both use it. */

import { onTestFinished, vi } from "vitest";

export const RATE = 8000;

/** Returns a device's script. A test may change any field while the device runs. */
export const scriptedDevice = (script = {}) => ({
  sampleRate: RATE,
  channelNames: ["Input"],
  /** Returns the sample for a frame's number and a channel. */
  signal: (_frame, _channel) => 0,
  /** The speed of the device's clock, relative to the test's. */
  speed: 1,
  stalled: false,
  /** The number of buffers that the device will lose next. */
  buffersToLose: 0,
  /** The reason why the device cannot be opened. */
  fault: null,
  ...script,
});

/** Turns the test's time into a device's buffers. */
export class DeviceClock {
  /** The frames that the device has produced, and how many of them it has lost. */
  counts = { frames: 0, lost: 0 };
  #device;
  #channelCount;
  #bufferFrames;
  #dueFrames = 0;

  constructor(device, bufferFrames) {
    this.#device = device;
    this.#channelCount = device.channelNames.length;
    this.#bufferFrames = bufferFrames;
  }

  /** Yields the buffers that become due while the test's clock advances by `frames`. */
  *advance(frames) {
    const [device, counts, length] = [this.#device, this.counts, this.#bufferFrames];
    for (this.#dueFrames += device.stalled ? 0 : device.speed * frames; this.#dueFrames >= length; ) {
      const buffer = Array.from({ length: this.#channelCount }, (_, channel) =>
        new Float32Array(length).map((_, n) => device.signal(counts.frames + n, channel)),
      );
      this.#dueFrames -= length;
      counts.frames += length;
      if (device.buffersToLose === 0) yield buffer;
      else {
        device.buffersToLose--;
        counts.lost += length;
      }
    }
  }
}

export function useFakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}
