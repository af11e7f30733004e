/** The back-end suite on the scripted back end, and the faults that only a script can produce on demand. */

import { expect, test, vi } from "vitest";
import { DeviceUnavailableError } from "../../src/devices/backend.ts";
import { testBackend, withTestActions } from "../support/backend-suite.ts";
import { ScriptedServer } from "../support/scripted-backend.ts";
import { RATE } from "../support/scripted-device.ts";

function startSystem() {
  const server = new ScriptedServer();
  for (const id of ["feed", "speakers", "headphones"]) server.add("output", id);
  server.setDefault("output", "speakers");
  return {
    server,
    sampleRate: RATE,
    openBackend: server.openBackend,
    addOutput: (id, channelNames) => server.add("output", id, { channelNames }),
    removeOutput: (id) => server.remove(id),
    combineOutputs: (id, members) => server.add("output", id, { members }),
    setDefaultOutput: (id) => server.setDefault("output", id),
    stop: () => server.stop(),
    wait: (seconds) => vi.advanceTimersByTimeAsync(1000 * seconds),
  };
}

testBackend(startSystem);

/** Runs a session from a microphone with this script to the speakers. */
async function startMicrophone(script) {
  const system = withTestActions(startSystem());
  const microphone = system.server.add("input", "mic", script);
  return { system, microphone, running: await system.startSession({ kind: "device", name: "mic" }, "speakers") };
}

test.each([1000, -1000])("a microphone whose clock is off by %d ppm plays without a break", async (ppm) => {
  const { system, running } = await startMicrophone({ speed: 1 + ppm / 1e6 });
  await system.wait(120);
  expect(running.status).toMatchObject({ underruns: 0, lost: 0 });
  expect(Math.abs(running.status.output.driftPpm - ppm)).toBeLessThan(100);
});

test("frames that a microphone loses are counted from the clock", async () => {
  const { system, microphone, running } = await startMicrophone();
  await system.wait(3);
  microphone.buffersToLose = 10;
  await system.wait(2);
  expect(running.status.lost).toBe(microphone.clock.counts.lost);
});

test("a short stall is an underrun, and a long one ends the session within three seconds", async () => {
  const { system, microphone, running } = await startMicrophone();
  await system.wait(2);
  microphone.stalled = true;
  await system.wait(1);
  microphone.stalled = false;
  await system.wait(1);
  expect([running.status.underruns, running.error]).toEqual([1, undefined]);
  microphone.stalled = true;
  await system.wait(3);
  expect(running.error).toEqual(new DeviceUnavailableError("mic has stopped sending."));
});

test("an input that fails to open is reported as unavailable, with the cause", async () => {
  const { running } = await startMicrophone({ fault: "Device busy" });
  expect(running.error).toEqual(new DeviceUnavailableError("The sound server failed: Device busy."));
});

test("an output that fails to open is tried again, and a closed session leaves no stream", async () => {
  const { system, running } = await startMicrophone();
  const headphones = Object.assign(system.server.devices.get("headphones"), { fault: "Device busy" });
  running.session.setRouting({ ...running.routing, output: "headphones" });
  await system.until(() => running.status.outputFault?.includes("Device busy"));
  headphones.fault = null;
  await system.until(() => running.status.output?.label === "headphones");
  await running.session.close();
  await system.until(() => system.server.streams.size === 0);
});
