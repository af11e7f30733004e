import { expect, onTestFinished, vi } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/formats/settings.ts";
import { App } from "../../src/ui/window/app.ts";
import { RATE, ScriptedSystem } from "./scripted-system.ts";

/** Creates the page's state on a scripted audio system, with a fake host. `saved` returns the host's snapshots. */
export function scriptedApp({ device, settings = {}, ...start } = {}) {
  const system = new ScriptedSystem(device);
  const files = new Map();
  vi.stubGlobal("fetch", async (route, { method, body } = {}) => {
    if (method === "PUT") files.set(route, body);
    return { ok: true, text: async () => files.get(route), json: async () => ({ entries: [] }) };
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  const app = new App(system, { settings: { ...DEFAULT_SETTINGS, size: 1024, overlap: 0.5, ...settings }, ...start });
  const saved = () =>
    [...files].filter(([route]) => route.startsWith("snapshots/")).map(([, body]) => JSON.parse(body));
  return { app, system, device: system.device, saved };
}

/** Returns a sine as a function of the frame number, for a scripted microphone. */
export const toneAt =
  (hz, db, rate = RATE) =>
  (frame) =>
    10 ** (db / 20) * Math.sin((2 * Math.PI * hz * frame) / rate);

export const strongestOf = (signal, channel = 0) => signal?.channels[channel].peaks[0];
export const peakNear = (hz, db) => ({ frequency: expect.closeTo(hz, 0), level: expect.closeTo(db, 1) });
