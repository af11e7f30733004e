import { existsSync, realpathSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { Argument, Command } from "commander";
import { causeOf } from "../../devices/system-errors.ts";
import { BUILT_PAGE } from "../../host/page-files.ts";
import { InputError } from "../../input-error.ts";
import { examples, oneOf } from "../options/arguments.ts";
import { printable } from "../process/terminal.ts";

export function menuCommand(): Command {
  return new Command("menu")
    .description("put Earglass in the desktop's menu of applications, or take it out")
    .addArgument(oneOf(new Argument("<action>"), ["add", "remove"]))
    .option("--browser", "let it open a Chrome or Chromium app window, not Electron")
    .addHelpText("after", examples("earglass menu add", "earglass menu remove"))
    .action(async (action: string, { browser }: { browser?: boolean }) => {
      const { paths, add } = (await import("../../host/desktop-menu.ts")).menuEntry();
      const command = [process.execPath, realpathSync(process.argv[1]), ...(browser ? ["--browser"] : [])];
      if (action === "remove" && !paths.some(existsSync))
        return void process.stdout.write("Earglass is not in the menu.\n");
      try {
        if (action === "add") await add(command, await readFile(join(BUILT_PAGE, "icon.png")));
        else for (const path of paths) await rm(path, { recursive: true, force: true });
      } catch (error) {
        throw new InputError(`${paths[0]} cannot be changed: ${causeOf(error)}. Check that folder's permissions.`);
      }
      process.stdout.write(`${action === "add" ? "Added" : "Removed"} ${printable(paths[0])}\n`);
    });
}
