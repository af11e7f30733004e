import { existsSync, realpathSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { Argument, type Command } from "commander";
import { causeOf } from "../../devices/system-errors.ts";
import { BUILT_PAGE } from "../../host/page-files.ts";
import { InputError } from "../../input-error.ts";
import { defineCommand, oneOf } from "../options/arguments.ts";
import { print } from "../process/terminal.ts";

export function menuCommand(): Command {
  return defineCommand(
    "menu",
    "add Earglass to the desktop's application menu, or remove it",
    "earglass menu add",
    "earglass menu remove",
  )
    .addArgument(oneOf(new Argument("<action>", "what to do with the menu entry"), ["add", "remove"]))
    .option("--browser", "make the entry open a Chrome or Chromium app window instead of Electron")
    .action(async (action: string, { browser }: { browser?: boolean }) => {
      const { paths, add } = (await import("../../host/desktop-menu.ts")).menuEntry();
      const command = [process.execPath, realpathSync(process.argv[1]), ...(browser ? ["--browser"] : [])];
      if (action === "remove" && !paths.some(existsSync)) return print("Earglass is not in the menu.");
      try {
        if (action === "add") await add(command, await readFile(join(BUILT_PAGE, "icon.png")));
        else for (const path of paths) await rm(path, { recursive: true, force: true });
      } catch (error) {
        throw new InputError(`${paths[0]} cannot be changed: ${causeOf(error)}. Check that folder's permissions.`);
      }
      print(`${action === "add" ? "Added" : "Removed"} ${paths[0]}`);
    });
}
