import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { Button, type ButtonProps } from "./controls.tsx";

/** An action that has a key. */
export interface Command {
  readonly group: string;
  readonly label: string;
  /** The key as KeyboardEvent.key names it, with letters in capitals and perhaps "Shift+" in front. */
  readonly key: string;
  run(): void;
}

type SourceCommand = "open" | "tone" | "pink" | "play" | "loop" | "whole-file" | "generator" | "monitor";
type ViewCommand = "freeze" | "peak-hold" | "reset" | "fit" | "fit-level" | "large" | "sidebar" | "help";
type WorkspaceCommand = "snapshot" | "import" | "record" | "undo-edit" | "redo-edit" | "load-filter" | "bypass";
type MarkerCommand = "markers" | "previous-peak" | "next-peak" | "pin" | "fundamental";
type ButtonCommand = SourceCommand | ViewCommand | MarkerCommand | WorkspaceCommand;

/** The commands that have a button. The window provides them, so a button needs none of the state that it changes. */
export const Commands = createContext({} as Record<ButtonCommand, Command>);

const KEY_SYMBOLS: Record<string, string> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
};

export const keyLabel = (key: string): string => key.replace(/Arrow\w+|Escape/, (name) => KEY_SYMBOLS[name]);

export function CommandButton({ name, ...rest }: { name: ButtonCommand } & Omit<ButtonProps, "label" | "onClick">) {
  const { label, key, run } = useContext(Commands)[name];
  return <Button label={label} title={`${label} (${keyLabel(key)})`} onClick={run} {...rest} />;
}
