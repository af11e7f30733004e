#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { codeOf } from "../host/system-errors.ts";
import { InputError } from "../input-error.ts";
import { analyzeCommand } from "./analyze.ts";
import { compareCommand } from "./compare.ts";
import { correctCommand } from "./correct.ts";
import { designCommand } from "./design.ts";
import { filterCommand } from "./filter.ts";
import { generateCommand } from "./generate.ts";
import { addOpenAction } from "./open.ts";
import { planCommand } from "./plan.ts";
import { recordCommand } from "./record.ts";
import { BAD_INPUT, say } from "./terminal.ts";
import { transferCommand } from "./transfer.ts";

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };

const program = new Command("earglass")
  .description("A real-time audio spectrum analyzer. With no command, it opens the window.")
  .version(version)
  .enablePositionalOptions()
  .helpCommand(true)
  .exitOverride()
  .configureOutput({ outputError: (text) => say(`${usageFault(text)} See --help.`) });
addOpenAction(program);
for (const command of [
  analyzeCommand(),
  filterCommand(),
  designCommand(),
  recordCommand(),
  compareCommand(),
  generateCommand(),
  transferCommand(),
  correctCommand(),
  planCommand(),
])
  program.addCommand(command.copyInheritedSettings(program));

// A reader such as `head` may leave early.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof InputError) say(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
}

/** Commander's message as one sentence. */
function usageFault(text: string): string {
  const line = text
    .trim()
    .replace(/^error: /, "")
    .replaceAll("\n", " ");
  return /[.)]$/.test(line) ? line : `${line}.`;
}
