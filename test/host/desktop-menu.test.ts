import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { EARGLASS } from "../support/command.ts";
import { temporaryFolder } from "../support/folders.ts";

test("the menu entry starts Earglass, has its icon, and is removed completely", () => {
  const data = join(temporaryFolder(), "my data");
  const menu = (action) =>
    execFileSync(process.execPath, [EARGLASS, "menu", action], { env: { ...process.env, XDG_DATA_HOME: data } });
  menu("add");
  const entry = readFileSync(join(data, "applications/earglass.desktop"), "utf8");
  const field = (name) => new RegExp(`^${name}=(.*)`, "m").exec(entry)[1];
  expect(`${execFileSync("sh", ["-c", field("Exec").replace("%f", "--help")])}`).toContain("Usage: earglass");
  expect(decode(readFileSync(field("Icon")))).toMatchObject({ width: 256, height: 256 });
  menu("remove");
  expect(readdirSync(data, { recursive: true }).sort()).toEqual(["applications", "icons"]);
});
