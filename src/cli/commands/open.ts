import { once } from "node:events";
import { basename, resolve } from "node:path";
import { type Command, Option } from "commander";
import type { FilterChoices } from "../../formats/filters/loaded-filter.ts";
import { DEFAULT_LIBRARY } from "../../host/folders.ts";
import { addFilterChoices, FILTER_HELP, loadFilter } from "../input/filter-argument.ts";
import { INPUT_HELP } from "../input/open-input.ts";
import { examples, parsePort } from "../options/arguments.ts";
import { say } from "../process/terminal.ts";

interface OpenOptions extends FilterChoices {
  readonly browser?: boolean;
  readonly window: boolean;
  readonly port?: number;
  readonly library: string;
  readonly filter?: string;
  readonly monitor?: boolean;
}

/** Adds the default action, which opens the window when no command is named. */
export function addOpenAction(program: Command): void {
  program
    .argument("[file]", `what to analyze instead of the microphone: ${INPUT_HELP}`)
    .addOption(new Option("--browser", "use a Chrome or Chromium app window instead of Electron").conflicts("window"))
    .option("--no-window", "only serve the page, and print its address")
    .option("--port <number>", "the port to serve the page on, at 127.0.0.1", parsePort)
    .option("--library <folder>", "the folder for snapshots and settings", DEFAULT_LIBRARY)
    .option("--filter <filter>", `the filter to start with: ${FILTER_HELP}`)
    .option("--monitor", "send the filtered input to the speakers")
    .addHelpText(
      "after",
      examples("earglass", "earglass song.wav --browser", "earglass device:system", "earglass analyze take.wav"),
    )
    .action(open);
  addFilterChoices(program);
}

async function open(file: string | undefined, options: OpenOptions): Promise<void> {
  // These modules are loaded here, so that the other commands start without them.
  const [{ startHost }, { showWindow, systemWindows }, { checkPlayable }] = await Promise.all([
    import("../../host/server.ts"),
    import("../../host/launcher.ts"),
    import("../input/window-source.ts"),
  ]);
  const source = file === undefined ? {} : await checkPlayable(file);
  const filter = options.filter === undefined ? undefined : (await loadFilter(options.filter, options))();
  const host = await startHost({
    ...options,
    library: resolve(options.library),
    ...source,
    filter: filter && { ...filter, name: basename(filter.name) },
  });

  const stop = new AbortController();
  const stopped = once(stop.signal, "abort");
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stop.abort());
  const prefer = options.browser ? "browser" : "electron";
  process.stdout.write(`${host.url}\n`);
  const closed =
    options.window &&
    (await Promise.race([showWindow({ host, prefer, signal: stop.signal, say, ...systemWindows() }), stopped]));
  if (!closed) await stopped;
  await host.close();
  if (file === "-") process.stdin.destroy();
}
