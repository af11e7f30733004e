import { expect, test, vi } from "vitest";
import { commandScript, menuTemplate } from "../../electron/menu.ts";
import { isPermitted, mayNavigate, pageAddress, systemAllowsMicrophone, windowOptions } from "../../electron/policy.ts";
import { createCommands } from "../../src/ui/window/commands.ts";
import { scriptedApp } from "../support/scripted-app.ts";

const PAGE = "http://127.0.0.1:24816/secret/";

test("the shell loads only a host on this machine", () => {
  expect(pageAddress(PAGE)).toBe(PAGE);
  for (const other of [undefined, "", "https://example.com/", "file:///page.html"]) {
    expect(pageAddress(other)).toBeUndefined();
  }
});

test("only our own page gets a permission, and only the microphone", () => {
  const question = { permission: "media", from: "http://127.0.0.1:24816/", mediaTypes: ["audio"] };
  expect(isPermitted(question, PAGE)).toBe(true);
  const changes = [
    { permission: "geolocation" },
    { mediaTypes: ["audio", "video"] },
    { mediaTypes: [] },
    { from: "http://127.0.0.1:24817/" },
    { from: undefined },
  ];
  for (const change of changes) expect(isPermitted({ ...question, ...change }, PAGE)).toBe(false);
});

test("the window can reload, and go nowhere else", () => {
  expect(mayNavigate(PAGE, PAGE)).toBe(true);
  expect(mayNavigate("file:///song.wav", PAGE)).toBe(false);
});

test.each([
  ["darwin", "not-determined", true, true],
  ["darwin", "denied", false, false],
  ["win32", "granted", false, true],
  ["win32", "denied", true, false],
  ["linux", "denied", false, true],
])("on %s with access %s", async (platform, status, answer, allowed) => {
  const system = { getMediaAccessStatus: () => status, askForMediaAccess: vi.fn(async () => answer) };
  expect(await systemAllowsMicrophone(platform, system)).toBe(allowed);
  expect(system.askForMediaAccess).toHaveBeenCalledTimes(platform === "darwin" ? 1 : 0);
});

test("the page is isolated, sandboxed and never throttled", () => {
  const { webPreferences } = windowOptions("icon.png");
  expect(webPreferences).toMatchObject({ contextIsolation: true, sandbox: true, nodeIntegration: false });
  expect(webPreferences.backgroundThrottling).toBe(false);
  expect(webPreferences.preload).toBeUndefined();
});

test("a menu item sends its command, and only macOS has an application menu", () => {
  const send = vi.fn();
  const [file] = menuTemplate("linux", send);
  file.submenu[0].click();
  expect(send).toHaveBeenCalledWith("open");
  expect(commandScript("open")).toContain('{ detail: "open" }');
  expect(menuTemplate("darwin", send)[0]).toEqual({ role: "appMenu" });
});

test("the page knows every command that the menu sends", () => {
  const sent = [];
  for (const { submenu = [] } of menuTemplate("linux", (command) => sent.push(command)))
    for (const item of submenu) item.click?.();
  expect(sent).toHaveLength(12);
  expect(Object.keys(createCommands(scriptedApp().app))).toEqual(expect.arrayContaining(sent));
});
