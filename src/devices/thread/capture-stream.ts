/** The input of the device thread. Whatever its kind, its samples wait in a ring. */

import type { PulseAudio } from "pulseaudio.js";
import type { Block } from "../../dsp/block.ts";
import { ClockCheck } from "../../live/duplex/clock-check.ts";
import type { DuplexStatus } from "../../live/duplex/stream-protocol.ts";
import type { RingMemory } from "../../live/ring/ring.ts";
import { allocateRing, RingWriter } from "../../live/ring/ring.ts";
import { rateCaveats, volumeCaveats } from "../pulse/caveats.ts";
import type { ServerDevice } from "../pulse/server.ts";
import { channelNamesOf, DeviceUnavailableError, findDevice, isPipeWire } from "../pulse/server.ts";
import { record } from "../pulse/streams.ts";
import { clearAbandoned, createVirtualOutput } from "../pulse/virtual-output.ts";
import type { Opened, ThreadInput } from "./messages.ts";

export interface CaptureStream extends Omit<Opened, "caveats"> {
  readonly ring: RingMemory;
  readonly devices: { readonly input?: ServerDevice; readonly output?: ServerDevice };
  /** Of a device. It is kept up to date. */
  readonly status: Pick<DuplexStatus, "frames" | "lost" | "caveats">;
  /** `arrived` is called whenever there may be more in the ring. */
  start(blockFrames: number, arrived: () => void, fail: (error: unknown) => void): Promise<void>;
  /** Call it a few times a second. Throws where the input is no longer what was asked for. */
  tend(): Promise<void>;
  close(): Promise<void>;
}

const POLL_MS = 4;
const STALLED_MS = 2200;
/** An idle output may have this much sound in hand before its monitor gets any. */
const FIRST_SOUND_MS = 3000;
/** Less than this is no sure loss. */
const MIN_LOSS_SECONDS = 0.008;
/** PipeWire begins most recordings with one buffer of zeros, of up to 171 ms, that the device never had. */
const LEAD_IN_SECONDS = 0.2;

export async function openCaptureStream(
  server: () => Promise<PulseAudio>,
  input: ThreadInput,
  outputName: string,
): Promise<CaptureStream> {
  if (input.kind === "ring")
    return {
      ...input,
      devices: {},
      status: { frames: 0, lost: 0, caveats: [] },
      start: async (_, arrived) => void setInterval(arrived, POLL_MS),
      tend: async () => {},
      close: async () => {},
    };
  const pulse = await server();
  if (input.kind === "device") {
    const device = await findDevice(pulse, "input", input.name);
    const inlet = await deviceInlet(
      pulse,
      device,
      input.name === "system" ? `System audio (${device.label.replace(/^Monitor of /, "")})` : device.label,
      LEAD_IN_SECONDS,
    );
    return {
      ...inlet,
      async tend() {
        await inlet.tend();
        if (input.name === "system" && (await pulse.getServerInfo()).defaultSink !== device.description.monitor.name)
          throw new DeviceUnavailableError("The default output has changed, and Earglass follows it.");
      },
    };
  }
  await clearAbandoned(pulse);
  const output = await findDevice(pulse, "output", outputName);
  const virtual = await createVirtualOutput(pulse, input.name, output, input.channels ?? output.channels);
  // A new output is silent at first anyway, and whatever is played into it must be heard.
  const inlet = await deviceInlet(pulse, virtual.input, input.name, 0).catch(async (error) => {
    await virtual.remove();
    throw error;
  });
  return {
    ...inlet,
    devices: { ...inlet.devices, output },
    tend: () => (input.gather ? virtual.gather().then(inlet.tend) : inlet.tend()),
    close: virtual.remove,
  };
}

/** The input begins after `leadInSeconds`, whatever the samples in them are. */
async function deviceInlet(
  server: PulseAudio,
  device: ServerDevice,
  name: string,
  leadInSeconds: number,
): Promise<CaptureStream> {
  const { sampleRate, channels } = device;
  const ring = allocateRing(channels, sampleRate);
  const ofRate = await rateCaveats(server, device);
  const status = { frames: 0, lost: 0, caveats: ofRate };
  let recording: number | undefined;
  let hasNews = true;
  const askForVolumes = async () => {
    status.caveats = [...ofRate, ...(await volumeCaveats(server, device, recording))];
  };
  await askForVolumes();
  // A monitor of PulseAudio's gets its sound ahead of time, by the shortest buffer that any program asks for.
  const runsAhead = device.systemAudio && !(await isPipeWire(server));
  // Counted in turns of `tend` too, since after a hold-up of this thread the sound may still be in the socket.
  let [dueAt, lateTurns] = [Number.POSITIVE_INFINITY, 0];
  return {
    name,
    format: { sampleRate, channelNames: channelNamesOf(device) },
    ring,
    devices: { input: device },
    status,
    async start(blockFrames, arrived, fail) {
      const writer = new RingWriter(ring);
      const clock = new ClockCheck(sampleRate, MIN_LOSS_SECONDS);
      let leadIn = Math.round(leadInSeconds * sampleRate);
      const take = (block: Block) => {
        const [now, { length }] = [performance.now(), block[0]];
        clock.arrive(length, now / 1000);
        const first = Math.min(leadIn, length);
        leadIn -= first;
        status.frames += length - first;
        status.lost = clock.lostFrames;
        dueAt = now + STALLED_MS;
        writer.write(block, first, length);
        arrived();
      };
      dueAt = performance.now() + FIRST_SOUND_MS;
      const onGone = () => fail(new DeviceUnavailableError(`${name} was disconnected.`));
      server.on("event", () => {
        hasNews = true;
        if (runsAhead) clock.excuse(blockFrames / sampleRate);
      });
      recording = await record(server, device, blockFrames, take, onGone);
    },
    async tend() {
      // Not waited for, since a server that does not answer must not hide a stall. The stream tells of a lost device.
      if (hasNews) askForVolumes().catch(() => {});
      hasNews = false;
      lateTurns = performance.now() > dueAt ? lateTurns + 1 : 0;
      if (lateTurns > 1) throw new DeviceUnavailableError(`${name} has stopped sending.`);
    },
    close: async () => {},
  };
}
