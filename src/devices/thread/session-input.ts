/** The input of a device session. Whatever its kind, its samples wait in a ring until they are processed. */

import type { AudioFormat } from "../../dsp/channels.ts";
import { InputError } from "../../input-error.ts";
import { ClockCheck } from "../../live/duplex/clock-check.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import { allocateRing, type RingMemory, RingWriter } from "../../live/ring/ring.ts";
import { type AudioBackend, type AudioDevice, DeviceUnavailableError } from "../backend.ts";
import { findDevice } from "../device-list.ts";

export type InputRequest =
  | { readonly kind: "device"; readonly name: string }
  /** With `adoptPrograms`, the programs that play on the real output are moved into the virtual one. */
  | { readonly kind: "virtual"; readonly name: string; readonly channels?: number; readonly adoptPrograms?: boolean }
  /** Another thread fills the ring, and marks the end of the sound. */
  | { readonly kind: "ring"; readonly name: string; readonly ring: RingMemory; readonly format: AudioFormat };

/** What a running input needs from its session. */
export interface InputContext {
  /** Processes the samples in the ring. */
  onSamples(): void;
  /** Ends the session with an error. */
  fail(error: unknown): void;
  /** Calls `callback` at this interval until the session ends. */
  every(ms: number, callback: () => void): void;
}

export interface SessionInput {
  readonly name: string;
  readonly format: AudioFormat;
  readonly ring: RingMemory;
  /** The device that is captured. A ring has none. */
  readonly device?: AudioDevice;
  /** The real output behind a virtual output. */
  readonly target?: AudioDevice;
  /** The input keeps this object up to date. */
  readonly status: Pick<DuplexStatus, "frames" | "lost" | "caveats">;
  start(blockFrames: number, context: InputContext): Promise<void>;
}

const RING_POLL_MS = 4;
const DEVICE_POLL_MS = 100;
const STALL_TIMEOUT_MS = 2200;
/** An idle output may have buffered this much sound before its monitor receives any. */
const FIRST_BLOCK_TIMEOUT_MS = 3000;
/** A shorter loss cannot be distinguished from jitter. */
const MIN_LOSS_SECONDS = 0.008;
/** PipeWire begins most recordings with one buffer of zeros, of up to 171 ms, that the device never produced. */
const LEAD_IN_SECONDS = 0.2;

/** `outputName` is the target of a virtual output. A ring needs no back end, so `connect` is not called for it. */
export async function openSessionInput(
  request: InputRequest,
  outputName: string,
  connect: () => Promise<AudioBackend>,
): Promise<SessionInput> {
  if (request.kind === "ring") {
    const start = async (_: number, { every, onSamples }: InputContext) => every(RING_POLL_MS, onSamples);
    return { ...request, status: { frames: 0, lost: 0, caveats: [] }, start };
  }
  const backend = await connect();
  if (request.kind === "device") {
    const device = await findDevice(backend, "input", request.name);
    if (request.name !== "system") return captureInput(backend, device, device.label, LEAD_IN_SECONDS);
    const name = `System audio (${device.label.replace(/^Monitor of /, "")})`;
    return captureInput(backend, device, name, LEAD_IN_SECONDS, async () => {
      if ((await findDevice(backend, "input", "system")).id !== device.id)
        throw new DeviceUnavailableError("The default output has changed, and Earglass follows it.");
    });
  }
  await backend.removeAbandonedOutputs?.();
  const target = await findDevice(backend, "output", outputName);
  const virtual = await backend.createVirtualOutput?.(request.name, target, request.channels ?? target.channels);
  if (virtual === undefined) throw new InputError("This system has no virtual outputs. Choose a device as the input.");
  const onChange = request.adoptPrograms ? () => virtual.adoptPrograms() : undefined;
  // There is no lead-in, because a new output starts silent, and everything that is played into it must be heard.
  return { ...(await captureInput(backend, virtual.monitor, request.name, 0, onChange)), target };
}

/** Discards the first `leadInSeconds`. `onChange` runs at the start and after each change, and may end the session. */
async function captureInput(
  backend: AudioBackend,
  device: AudioDevice,
  name: string,
  leadInSeconds: number,
  onChange?: () => Promise<void>,
): Promise<SessionInput> {
  const { sampleRate, channelNames } = device;
  const ring = allocateRing(channelNames.length, sampleRate);
  const status = { frames: 0, lost: 0, caveats: [] as string[] };
  const updateCaveats = async () => {
    status.caveats = (await backend.inputCaveats?.(device)) ?? [];
  };
  await updateCaveats();

  async function start(blockFrames: number, { onSamples, fail, every }: InputContext): Promise<void> {
    const writer = new RingWriter(ring);
    const clock = new ClockCheck(sampleRate, MIN_LOSS_SECONDS);
    let leadInFrames = Math.round(leadInSeconds * sampleRate);
    let deadline = performance.now() + FIRST_BLOCK_TIMEOUT_MS;
    const stream = await backend.openCapture(device, blockFrames, (block) => {
      const [now, { length }] = [performance.now(), block[0]];
      clock.addFrames(length, now / 1000);
      const first = Math.min(leadInFrames, length);
      leadInFrames -= first;
      status.frames += length - first;
      status.lost = clock.lostFrames;
      deadline = now + STALL_TIMEOUT_MS;
      writer.write(block, first, length);
      onSamples();
    });
    stream.lost.then(() => fail(new DeviceUnavailableError(`${name} was disconnected.`)));

    let hasChanged = true;
    let latePolls = 0;
    backend.watch(() => {
      hasChanged = true;
      if (stream.runsAhead) clock.allowLag(blockFrames / sampleRate);
    });
    every(DEVICE_POLL_MS, () => {
      // The queries are not awaited, because a sound server that does not answer must not hide a stall.
      if (hasChanged) {
        updateCaveats().catch(() => {});
        onChange?.().catch(fail);
      }
      hasChanged = false;
      // One late poll proves nothing: if this thread was held up, the samples may still be waiting in the socket.
      latePolls = performance.now() > deadline ? latePolls + 1 : 0;
      if (latePolls > 1) fail(new DeviceUnavailableError(`${name} has stopped sending.`));
    });
  }
  return { name, format: { sampleRate, channelNames }, ring, device, status, start };
}
