#!/usr/bin/env node
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { codeOf } from "../devices/system-errors.ts";
import { InputError } from "../input-error.ts";
import { runToEnd } from "./process/run-to-end.ts";
import { BAD_INPUT, say } from "./process/terminal.ts";

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };

const program = new Command("earglass")
  .description("A real-time audio spectrum analyzer. With no command, it opens the window.")
  .version(version)
  .enablePositionalOptions()
  .helpCommand(true)
  .exitOverride()
  .configureOutput({ outputError: (text) => say(`${usageError(text)} See --help.`) });
const COMMANDS: Record<string, () => Promise<Command>> = {
  analyze: async () => (await import("./commands/analyze.ts")).analyzeCommand(),
  filter: async () => (await import("./commands/filter.ts")).filterCommand(),
  design: async () => (await import("./commands/design.ts")).designCommand(),
  record: async () => (await import("./commands/record.ts")).recordCommand(),
  compare: async () => (await import("./commands/compare.ts")).compareCommand(),
  generate: async () => (await import("./commands/generate.ts")).generateCommand(),
  measure: async () => (await import("./commands/measure.ts")).measureCommand(),
  transfer: async () => (await import("./commands/transfer.ts")).transferCommand(),
  view: async () => (await import("./commands/view.ts")).viewCommand(),
  room: async () => (await import("./commands/room.ts")).roomCommand(),
  correct: async () => (await import("./commands/correct.ts")).correctCommand(),
  devices: async () => (await import("./commands/devices.ts")).devicesCommand(),
  plan: async () => (await import("./commands/plan.ts")).planCommand(),
  menu: async () => (await import("./commands/menu.ts")).menuCommand(),
};

/** Loads only the named command, so that start-up stays fast. The general help needs them all. */
async function run(args: readonly string[]): Promise<void> {
  const isNamed = Object.hasOwn(COMMANDS, args[0]);
  const needed = Object.keys(COMMANDS).filter((name) =>
    isNamed ? name === args[0] : args.some((arg) => [name, "help", "--help", "-h"].includes(arg)),
  );
  if (!isNamed) (await import("./commands/open.ts")).addOpenAction(program);
  for (const command of await Promise.all(needed.map((name) => COMMANDS[name]())))
    program.addCommand(command.copyInheritedSettings(program));
  await program.parseAsync();
}

// A program such as `head` may close the pipe early.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
  process.exit();
});

runToEnd(() => run(process.argv.slice(2))).catch((error) => {
  if (error instanceof InputError) say(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
});

/** Turns commander's error message into one sentence. */
function usageError(text: string): string {
  const line = text
    .trim()
    .replace(/^error: /, "")
    .replaceAll("\n", " ");
  if (/^too many arguments\./.test(line) && !existsSync(process.argv[2]))
    return `"${process.argv[2]}" is not a command. Use ${Object.keys(COMMANDS).join(", ")}.`;
  return /[.)]$/.test(line) ? line : `${line}.`;
}
