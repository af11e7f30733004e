/** Every action that has a key. Buttons, the key list and the desktop menu all go through this table. */

import type { Settings, Workspace } from "../../formats/settings.ts";
import { type ChosenSetting, choicesFor } from "../controls/choices.ts";
import { AUDIO_FILES, pickFiles } from "../state/files.ts";
import { paneOf } from "../state/live-settings.ts";
import type { Switch } from "../state/settings.ts";
import type { App } from "./app.ts";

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
const [source, analysis, view, show, snapshots, filter, window] = [
  "Source",
  "Analysis",
  "View",
  "Show",
  "Snapshots",
  "Filter",
  "Window",
].map(inGroup);

const toggle =
  (key: Switch): Run =>
  ({ settings }) =>
    settings.change({ [key]: !settings.value[key] });

/** What only Analyze shows. From another workspace, the key goes there and turns it on. */
const toggleThere =
  (key: Switch): Run =>
  ({ settings }) =>
    settings.open("analyze", { [key]: settings.workspace !== "analyze" || !settings.value[key] });

const togglePane =
  (pane: Settings["pane"]): Run =>
  ({ settings }) =>
    settings.open("analyze", {
      pane,
      spectrogram: settings.workspace !== "analyze" || paneOf(settings.value) !== pane,
    });

const showView =
  (view: Settings["view"]): Run =>
  ({ settings }) =>
    settings.open(settings.workspace === "snapshots" ? "snapshots" : "analyze", { view });

const open =
  (workspace: Workspace): Run =>
  ({ settings }) =>
    settings.open(workspace);

/** Goes round the choices, or with `by`, steps along them and stops at the ends. */
const next =
  (key: ChosenSetting, by?: number): Run =>
  ({ settings, input }) => {
    const choices = choicesFor(key, settings.value, input.channelNames$.value);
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
  open: source("O", "Open a file", (app) => pickFiles(AUDIO_FILES, (file) => app.openFile(file))),
  tone: source("T", "Test tone", (app) => app.choose({ kind: "signal", signal: "tone" })),
  pink: source("N", "Pink noise", (app) => app.choose({ kind: "signal", signal: "pink" })),
  play: source("Space", "Play or pause", ({ transport }) => {
    if (transport) transport.playing = !transport.playing;
  }),
  back: source("J", `Back ${SEEK_SECONDS} s`, seek(-SEEK_SECONDS)),
  forward: source("K", `Forward ${SEEK_SECONDS} s`, seek(SEEK_SECONDS)),
  loop: source("L", "Loop", toggle("loop")),

  freeze: analysis("F", "Freeze", ({ input: { frozen$ } }) => frozen$.next(!frozen$.value)),
  "peak-hold": analysis("P", "Peak hold", toggle("peakHold")),
  reset: analysis("R", "Reset average and peaks", ({ engine }) => engine.send("reset")),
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
  "fit-level": view("9", "Fit", ({ viewport, content }) => viewport.fitLevel(content.visible)),
  anchor: view("/", "Second cursor", ({ viewport }) => viewport.toggleAnchor()),
  "cursor-left": view(",", "Cursor left", ({ viewport }) => viewport.moveCursor(-CURSOR_STEP)),
  "cursor-right": view(".", "Cursor right", ({ viewport }) => viewport.moveCursor(CURSOR_STEP)),
  "moment-up": view("PageUp", "Moment up", ({ pictures }) => pictures.steps$.next(CURSOR_STEP)),
  "moment-down": view("PageDown", "Moment down", ({ pictures }) => pictures.steps$.next(-CURSOR_STEP)),

  spectrum: show("1", "Spectrum", showView("spectrum")),
  bands: show("2", "Bands", showView("bands")),
  spectrogram: show("G", "Spectrogram", togglePane("spectrogram")),
  levels: show("Y", "Level over time", togglePane("levels")),
  scope: show("4", "Oscilloscope", togglePane("scope")),
  stereo: show("5", "Stereo picture", togglePane("stereo")),
  overview: show("Shift+G", "Whole file", (app) => {
    app.settings.open("analyze");
    const choice = app.engine.choice$.value;
    if (app.pictures.still$.value?.ofFile || choice.kind !== "file") app.pictures.close();
    else app.pictures.showFile(choice.file, app.frameSettings, (seconds) => app.seek(seconds));
  }),
  channels: show("Shift+C", "Next channels", next("channels")),
  smoothing: show("Shift+O", "Next smoothing", next("smoothing")),
  markers: show("Shift+P", "Peak markers", toggleThere("peakMarkers")),
  harmonics: show("Shift+H", "Harmonic markers", toggleThere("harmonicMarkers")),
  "sound-level": show("Shift+L", "Sound level", toggleThere("soundLevel")),
  loudness: show("Shift+U", "Loudness", toggleThere("loudness")),
  distortion: show("Shift+D", "Distortion", toggleThere("distortion")),
  large: show("Shift+B", "Large readings", toggleThere("largeReadings")),
  weighting: show("Shift+W", "Next weighting", next("weighting")),

  snapshot: snapshots("S", "Snapshot", (app) => app.takeSnapshot()),

  import: snapshots("Shift+I", "Import", (app) => pickFiles("", (file) => app.importSnapshot(file), true)),
  record: snapshots("Shift+R", "Record a series", (app) => app.toggleRecording()),

  "undo-edit": filter("Z", "Undo edit", (app) => app.settings.workspace === "filter" && app.filter.history.undo()),
  "redo-edit": filter(
    "Shift+Z",
    "Redo edit",
    (app) => app.settings.workspace === "filter" && app.filter.history.redo(),
  ),
  "other-filter": filter("Q", "Filter A or B", ({ filter: { history } }) =>
    history.switchTo(1 - history.state$.value.side),
  ),
  "load-filter": filter("I", "Load a filter", (app) => pickFiles("", (file) => app.loadFilter(file))),
  bypass: filter("B", "Bypass", ({ filter: { bypassed$ } }) => bypassed$.next(!bypassed$.value)),
  monitor: filter("H", "Hear the input", ({ engine: { monitor$ } }) => monitor$.next(!monitor$.value)),

  generator: filter(
    "Shift+N",
    "Play the generator",
    ({
      engine: {
        generator: { on$ },
      },
    }) => on$.next(!on$.value),
  ),
  analyze: window("Shift+A", "Analyze", open("analyze")),
  filter: window("E", "Filter", open("filter")),
  library: window("Shift+S", "Snapshots", open("snapshots")),
  measure: window("Shift+M", "Measure", open("measure")),
  transfer: window("3", "The measured response", ({ settings }) =>
    settings.open("measure", { measuring: { ...settings.value.measuring, shown: "magnitude" } }),
  ),

  undo: window("U", "Undo, where it is offered", ({ messages }) => messages.undo()),
  sidebar: window("C", "Settings", toggleThere("sidebar")),
  theme: window("Shift+T", "Next theme", next("theme")),
  dismiss: window("Escape", "Clear cursor and messages", ({ viewport, messages, pictures }) => {
    pictures.moment$.next(undefined);
    viewport.cursor$.next(undefined);
    viewport.anchor$.next(undefined);
    messages.shown$.next([]);
  }),
  help: window("?", "Keys", ({ helpOpen$ }) => helpOpen$.next(!helpOpen$.value)),
} satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;
