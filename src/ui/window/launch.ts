import type { AudioSystem } from "../../live/audio-system.ts";
import { restoreSides } from "../filter/stored-sides.ts";
import { loadLaunch, referenceToServed } from "../state/host-client.ts";
import { App } from "./app.ts";

/** Creates the window's state from what the host has stored, and from what its command line asked for. */
export async function launchApp(system: AudioSystem): Promise<App> {
  const launch = await loadLaunch();
  const errors: unknown[] = [];
  const filters = await restoreSides(launch, (error) => errors.push(error));
  const app = new App(system, {
    ...launch,
    file: launch.file && referenceToServed(launch.file),
    filter: filters.filter,
    filterSides: filters.filterSides,
  });
  for (const warning of launch.file?.warnings ?? []) app.messages.info(warning);
  for (const error of errors) app.messages.error(error);
  return app;
}
