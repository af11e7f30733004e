import type { Command } from "../controls/command-button.tsx";

const ALIASES: Record<string, string> = { " ": "Space", "=": "+" };
export function listenForCommands(commands: Record<string, Command>): void {
  releaseClickedControls();
  addEventListener("keydown", (event) => {
    const key = nameOf(event);
    const command = Object.values(commands).find((each) => each.key === key);
    if (command === undefined || belongsToTarget(event)) return;
    event.preventDefault();
    if (!event.repeat || command.group === "View") command.run();
  });
  // The desktop shell's menu sends this event.
  addEventListener("earglass-command", (event) => commands[(event as CustomEvent<string>).detail]?.run());
}

/**
 * A list, a checkbox or a section's title keeps the focus after a click. It gives the focus up at the first arrow key or
 * Space, so that those keys still pan and play. A control that was reached with the Tab key keeps them.
 */
function releaseClickedControls(): void {
  let clicked: Element | null | undefined;
  addEventListener("pointerdown", ({ target }) => {
    const element = target instanceof Element ? target : undefined;
    clicked = element?.closest("label")?.control ?? element?.closest("select, summary");
  });
  const release = ({ key, target }: KeyboardEvent) => {
    if (key === "Tab") clicked = undefined;
    if (!(target === clicked && target instanceof HTMLElement && /^(Arrow\w+| )$/.test(key))) return;
    if (target.matches("select, summary, [type=checkbox]")) target.blur();
  };
  addEventListener("keydown", release, { capture: true });
}

function nameOf(event: KeyboardEvent): string | undefined {
  const { key, shiftKey } = event;
  // Ctrl+Z and Ctrl+Y undo and redo. Other modified keys are ignored, except brackets, which many layouts type with
  // AltGr or Option.
  if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key)) return shiftKey || /y/i.test(key) ? "Shift+Z" : "Z";
  const typedWithAlt = event.altKey && /^[[\]]$/.test(key);
  if ((event.ctrlKey || event.metaKey || event.altKey) && !typedWithAlt) return undefined;
  if (/^[a-z]$/i.test(key)) return `${shiftKey ? "Shift+" : ""}${key.toUpperCase()}`;
  return ALIASES[key] ?? (shiftKey && key.length > 1 ? `Shift+${key}` : key);
}

/**
 * Returns whether the focused element needs this key itself, as a text field needs letters and a list needs the arrows.
 */
function belongsToTarget({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || target !== document.activeElement) return false;
  if (target.closest("dialog")) return key !== "?";
  if (target.matches("textarea, input:not([type=range], [type=checkbox])")) return true;
  if (key.startsWith("Page")) return target.closest(".panel") !== null;
  if (key.startsWith("Arrow")) return target.matches("select, [type=range]");
  return key === " " && target.matches("button, select, summary, [type=checkbox]");
}
