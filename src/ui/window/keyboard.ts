import type { App } from "./app.ts";
import { COMMANDS, type Command } from "./commands.ts";

const ALIASES: Record<string, string> = { " ": "Space", "=": "+" };
const SYMBOLS: Record<string, string> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
};

export const keyLabel = (key: string): string => key.replace(/Arrow\w+|Escape/, (name) => SYMBOLS[name]);

export function listenForCommands(app: App): void {
  const commands: Record<string, Command | undefined> = COMMANDS;
  addEventListener("keydown", (event) => {
    const key = nameOf(event);
    const command = Object.values(COMMANDS).find((each) => each.key === key);
    if (command === undefined || belongsToTarget(event)) return;
    event.preventDefault();
    if (!event.repeat || command.group === "View") command.run(app);
  });
  // From the desktop shell's menu.
  addEventListener("earglass-command", (event) => commands[(event as CustomEvent<string>).detail]?.run(app));
}

function nameOf(event: KeyboardEvent): string | undefined {
  const { key, shiftKey } = event;
  // Many layouts type brackets with AltGr or Option.
  if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key)) return shiftKey || /y/i.test(key) ? "Shift+Z" : "Z";
  const typedWithAlt = event.altKey && /^[[\]]$/.test(key);
  if ((event.ctrlKey || event.metaKey || event.altKey) && !typedWithAlt) return undefined;
  if (/^[a-z]$/i.test(key)) return `${shiftKey ? "Shift+" : ""}${key.toUpperCase()}`;
  return ALIASES[key] ?? (shiftKey && key.length > 1 ? `Shift+${key}` : key);
}

/** Typing stays typing, and a focused control keeps the keys that work it. */
function belongsToTarget({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest("dialog")) return key !== "?";
  if (target.matches("textarea, input:not([type=range], [type=checkbox])")) return true;
  if (key.startsWith("Page")) return target.closest(".panel") !== null;
  if (key.startsWith("Arrow")) return target.matches("select, [type=range]");
  return key === " " && target.matches("button, select, summary, [type=checkbox]");
}
