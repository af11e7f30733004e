import { once } from "node:events";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { DEFAULT_LIBRARY } from "../host/folders.ts";
import { examples, parsePort } from "./arguments.ts";
import { say } from "./terminal.ts";

interface OpenOptions {
  readonly browser?: boolean;
  readonly window: boolean;
  readonly port?: number;
  readonly library: string;
}

/** What `earglass` does with no command. */
export function addOpenAction(program: Command): void {
  program
    .argument("[file]", "an audio file to play, in place of the microphone")
    .addOption(new Option("--browser", "use a Chrome or Chromium app window, not Electron").conflicts("window"))
    .option("--no-window", "only serve the page, and print its address")
    .option("--port <number>", "the port on 127.0.0.1", parsePort)
    .option("--library <folder>", "where settings are kept", DEFAULT_LIBRARY)
    .addHelpText("after", examples("earglass", "earglass song.wav --browser", "earglass analyze take.wav"))
    .action(open);
}

async function open(file: string | undefined, options: OpenOptions): Promise<void> {
  // Loaded here, so that the other commands start without them.
  const [{ startHost }, { showWindow, systemWindows }, { checkPlayable }] = await Promise.all([
    import("../host/server.ts"),
    import("../host/launcher.ts"),
    import("./playable.ts"),
  ]);
  if (file !== undefined) await checkPlayable(file);
  const host = await startHost({ library: resolve(options.library), port: options.port, file });

  const stop = new AbortController();
  const stopped = once(stop.signal, "abort");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  const prefer = options.browser ? "browser" : "electron";
  const closed =
    options.window &&
    (await Promise.race([showWindow({ host, prefer, signal: stop.signal, say, ...systemWindows() }), stopped]));
  if (!closed) {
    process.stdout.write(`${host.url}\n`);
    await stopped;
  }
  await host.close();
}
