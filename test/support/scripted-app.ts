import { expect, onTestFinished, vi } from "vitest";
import { DEFAULT_SETTINGS, parseSettings, serializeSettings } from "../../src/formats/settings.ts";
import { App } from "../../src/ui/window/app.ts";
import { RATE, ScriptedSystem } from "./scripted-system.ts";

/** A host that keeps the settings and the snapshots in memory. `saved` returns the snapshots. */
export function scriptedHost(settings = {}) {
  const initial = { ...DEFAULT_SETTINGS, size: 1024, overlap: 0.5, ...settings };
  const files = new Map([["settings", serializeSettings(initial)]]);
  const fetch = async (route, { method, body } = {}) => {
    if (method === "PUT") files.set(route, body);
    const answers = { launch: () => ({ settings: parseSettings(files.get("settings")) }), presets: () => [] };
    const json = async () => answers[route]?.() ?? { entries: [] };
    return { ok: true, text: async () => files.get(route), json };
  };
  const saved = () =>
    [...files].filter(([route]) => route.startsWith("snapshots/")).map(([, body]) => JSON.parse(body));
  return { settings: initial, fetch, saved };
}

/** Creates the page's state on a scripted audio system and a scripted host. */
export function scriptedApp({ device, settings, ...start } = {}) {
  const system = new ScriptedSystem(device);
  const host = scriptedHost(settings);
  vi.stubGlobal("fetch", host.fetch);
  onTestFinished(() => void vi.unstubAllGlobals());
  const app = new App(system, { settings: host.settings, ...start });
  return { app, system, device: system.device, saved: host.saved };
}

/** Returns a sine as a function of the frame number, for a scripted microphone. */
export const toneAt =
  (hz, db, rate = RATE) =>
  (frame) =>
    10 ** (db / 20) * Math.sin((2 * Math.PI * hz * frame) / rate);

export const strongestOf = (signal, channel = 0) => signal?.channels[channel].peaks[0];
export const peakNear = (hz, db) => ({ frequency: expect.closeTo(hz, 0), level: expect.closeTo(db, 1) });
