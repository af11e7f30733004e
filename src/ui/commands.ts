/** Every action that has a key. Buttons, the key list and the desktop menu all go through this table. */

import type { App } from "./app.ts";
import { type ChosenSetting, choicesFor } from "./choices.ts";
import { pickFiles } from "./files.ts";

export interface Command {
  readonly group: string;
  readonly label: string;
  /** As KeyboardEvent.key gives it, with letters in capitals and perhaps "Shift+" in front. */
  readonly key: string;
  run(app: App): void;
}

type Run = Command["run"];

const SEEK_SECONDS = 5;
const ZOOM_STEP = 1.5;
const PAN_STEP = 0.1;
const CURSOR_STEP = 0.004;

const inGroup =
  (group: string) =>
  (key: string, label: string, run: Run): Command => ({ group, label, key, run });
const [source, analysis, view, filter, window] = ["Source", "Analysis", "View", "Filter", "Window"].map(inGroup);

const toggle =
  (key: "peakHold" | "loop" | "sidebar"): Run =>
  ({ settings }) =>
    settings.change({ [key]: !settings.value[key] });

/** Goes round the choices, or with `by`, steps along them and stops at the ends. */
const next =
  (key: ChosenSetting, by?: number): Run =>
  ({ settings }) => {
    const choices = choicesFor(key, settings.value);
    const index = choices.findIndex(([value]) => value === settings.value[key]);
    const choice = choices[by ? index + by : (index + 1) % choices.length];
    if (choice) settings.change({ [key]: choice[0] });
  };

const seek =
  (seconds: number): Run =>
  (app) =>
    app.transport && app.seek(app.transport.position + seconds);

export const COMMANDS = {
  microphone: source("M", "Microphone", (app) =>
    app.choose({ kind: "microphone", label: app.settings.value.microphone }),
  ),
  open: source("O", "Open a file", (app) => pickFiles("audio/*,.wav", (file) => app.openFile(file))),
  tone: source("T", "Test tone", (app) => app.choose({ kind: "signal", signal: "tone" })),
  pink: source("N", "Pink noise", (app) => app.choose({ kind: "signal", signal: "pink" })),
  play: source("Space", "Play or pause", ({ transport }) => {
    if (transport) transport.playing = !transport.playing;
  }),
  back: source("J", `Back ${SEEK_SECONDS} s`, seek(-SEEK_SECONDS)),
  forward: source("K", `Forward ${SEEK_SECONDS} s`, seek(SEEK_SECONDS)),
  loop: source("L", "Loop", toggle("loop")),

  freeze: analysis("F", "Freeze", ({ frozen$ }) => frozen$.next(!frozen$.value)),
  "peak-hold": analysis("P", "Peak hold", toggle("peakHold")),
  reset: analysis("R", "Reset average, peaks and clip", ({ engine }) => engine.send({ kind: "reset" })),
  smaller: analysis("[", "Smaller FFT", next("size", -1)),
  larger: analysis("]", "Larger FFT", next("size", 1)),
  window: analysis("W", "Next window", next("window")),
  overlap: analysis("V", "Next overlap", next("overlap")),
  averaging: analysis("A", "Next averaging", next("averaging")),
  scale: analysis("D", "Tone or density", next("scale")),
  engine: analysis("Shift+E", "SIMD or plain FFT", next("engine")),

  axis: view("X", "Log or linear frequency", next("axis")),
  "zoom-in": view("+", "Zoom in", ({ viewport }) => viewport.zoom("frequency", 1 / ZOOM_STEP)),
  "zoom-out": view("-", "Zoom out", ({ viewport }) => viewport.zoom("frequency", ZOOM_STEP)),
  left: view("ArrowLeft", "Pan left", ({ viewport }) => viewport.pan("frequency", -PAN_STEP)),
  right: view("ArrowRight", "Pan right", ({ viewport }) => viewport.pan("frequency", PAN_STEP)),
  up: view("ArrowUp", "Pan up", ({ viewport }) => viewport.pan("level", PAN_STEP)),
  down: view("ArrowDown", "Pan down", ({ viewport }) => viewport.pan("level", -PAN_STEP)),
  taller: view("Shift+ArrowUp", "Zoom in on level", ({ viewport }) => viewport.zoom("level", 1 / ZOOM_STEP)),
  flatter: view("Shift+ArrowDown", "Zoom out on level", ({ viewport }) => viewport.zoom("level", ZOOM_STEP)),
  fit: view("0", "Reset zoom", ({ viewport }) => viewport.fit()),
  "cursor-left": view(",", "Cursor left", ({ viewport }) => viewport.moveCursor(-CURSOR_STEP)),
  "cursor-right": view(".", "Cursor right", ({ viewport }) => viewport.moveCursor(CURSOR_STEP)),

  filter: filter("E", "Filter controls", (app) => app.reveal("Filter")),
  "load-filter": filter("I", "Load a filter", (app) => pickFiles("", (file) => app.loadFilter(file))),
  bypass: filter("B", "Bypass", ({ filter: { bypassed$ } }) => bypassed$.next(!bypassed$.value)),
  monitor: filter("H", "Hear the input", ({ engine: { monitor$ } }) => monitor$.next(!monitor$.value)),

  sidebar: window("C", "More controls", toggle("sidebar")),
  theme: window("Shift+T", "Next theme", next("theme")),
  dismiss: window("Escape", "Clear cursor and messages", ({ viewport, messages }) => {
    viewport.cursor$.next(undefined);
    messages.shown$.next([]);
  }),
  help: window("?", "Keys", ({ helpOpen$ }) => helpOpen$.next(!helpOpen$.value)),
} satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;
