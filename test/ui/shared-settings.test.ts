/** Two windows on one host, each with its own copy of the settings. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NEVER } from "rxjs";
import { expect, test, vi } from "vitest";
import { SettingsState } from "../../src/ui/state/settings.ts";
import { serve } from "../support/command.ts";
import { libraryWith } from "../support/folders.ts";

test("the changes of two windows both hold, also within one group or list, and after a save has failed", async () => {
  const calibrations = [{ source: "Old", splOffsetDb: 90 }];
  const { url, library } = await serve({ library: libraryWith({ calibrations, workspace: "analyze" }) });
  const realFetch = fetch;
  const { settings } = await (await fetch(`${url}launch`)).json();
  const errors = [];
  const [first, second] = [0, 1].map(() => new SettingsState(settings, NEVER, (error) => errors.push(error)));

  vi.stubGlobal("fetch", () => Promise.reject());
  first.change({ size: 1024 });
  await expect.poll(() => errors.length).toBe(1);

  vi.stubGlobal("fetch", (route, options) => realFetch(url + route, options));
  first.change({ calibrations: [{ source: "USB", splOffsetDb: 100 }] });
  second.change({ theme: "light", calibrations: [...calibrations, { source: "Mixer", splOffsetDb: 120 }] });
  first.changeGroup("generator", { levelDb: -50 });
  second.changeGroup("generator", { signal: "sine" });
  const stored = () => {
    const file = JSON.parse(readFileSync(join(library, "settings.json"), "utf8"));
    return { ...file, offsets: file.calibrations.map(({ source, splOffsetDb }) => `${source} ${splOffsetDb}`).sort() };
  };
  await expect.poll(stored).toMatchObject({
    size: 1024,
    theme: "light",
    generator: { levelDb: -50, signal: "sine" },
    offsets: ["Mixer 120", "USB 100"],
  });
  expect(stored()).not.toHaveProperty("changed");
});
