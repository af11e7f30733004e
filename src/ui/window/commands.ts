/** Every action that has a key. Buttons, the list of keys and the desktop menu all use this table. */

import type { BehaviorSubject } from "rxjs";
import type { Settings } from "../../formats/settings.ts";
import { type ChosenSetting, choicesFor } from "../controls/choices.ts";
import type { Command } from "../controls/command-button.tsx";
import { AUDIO_FILES, pickFiles } from "../state/files.ts";
import { paneOf } from "../state/live-settings.ts";
import type { BooleanSetting } from "../state/settings.ts";
import type { App } from "./app.ts";

const SEEK_SECONDS = 5;
const ZOOM_STEP = 1.5;
/** The keys pan, and move the cursor, by these fractions of an axis. */
const PAN_STEP = 0.1;
const CURSOR_STEP = 0.004;
const COARSE_CURSOR_STEP = 0.04;

const inGroup =
  (group: string) =>
  (key: string, label: string, run: () => void): Command => ({ group, label, key, run });
const [inSource, inAnalysis, inView, inShow] = ["Source", "Analysis", "View", "Show"].map(inGroup);
const [inSnapshots, inFilter, inWindow, inMarkers] = ["Snapshots", "Filter", "Window", "Markers"].map(inGroup);

const flip = (on$: BehaviorSubject<boolean>) => () => on$.next(!on$.value);

export function createCommands(app: App) {
  const { settings, messages, engine, view, plot, filter } = app;
  const { source, axes } = view;
  const { history } = filter;
  const toggle = (key: BooleanSetting) => () => settings.change({ [key]: !settings.value[key] });
  /** Toggles something that only Analyze shows. From another workspace, the key opens Analyze and turns it on. */
  const toggleInAnalyze = (key: BooleanSetting) => () =>
    settings.open("analyze", { [key]: settings.workspace !== "analyze" || !settings.value[key] });
  const togglePane = (pane: Settings["pane"]) => () => {
    const isShown = settings.workspace === "analyze" && !view.fullSpectrogram$.value && paneOf(settings.value) === pane;
    view.closeFullSpectrogram();
    settings.open("analyze", { pane, spectrogram: !isShown });
  };
  const showAs = (kind: Settings["view"]) => () =>
    settings.open(settings.workspace === "snapshots" ? "snapshots" : "analyze", { view: kind });
  /** Cycles through a setting's choices. With a `step`, it stops at the ends instead. */
  const next = (key: ChosenSetting, step?: number) => () => {
    const choices = choicesFor(key, settings.value, source.channelNames$.value);
    const index = choices.findIndex(([value]) => value === settings.value[key]);
    const choice = choices[step ? index + step : (index + 1) % choices.length];
    if (choice) settings.change({ [key]: choice[0] });
  };
  /** Runs an action on the markers, which only Analyze shows. The action returns false if there is no marker. */
  const onMarkers = (action: (cursorHz?: number) => boolean) => () => {
    settings.open("analyze");
    if (!action(view.cursor$.value?.hz)) messages.info("There is no clear peak in view.", { topic: "markers" });
  };
  const skip = (seconds: number) => () => source.transport && view.seek(source.transport.position + seconds);

  return {
    microphone: inSource("M", "Microphone", () =>
      source.choose({ kind: "microphone", label: settings.value.microphone }),
    ),
    open: inSource("O", "Open a file", () => pickFiles(AUDIO_FILES, (file) => source.openFile(file))),
    tone: inSource("T", "Test tone", () => source.choose({ kind: "signal", signal: "tone" })),
    pink: inSource("N", "Pink noise", () => source.choose({ kind: "signal", signal: "pink" })),
    play: inSource("Space", "Play or pause", () => view.togglePlay()),
    back: inSource("J", `Back ${SEEK_SECONDS} s`, skip(-SEEK_SECONDS)),
    forward: inSource("K", `Forward ${SEEK_SECONDS} s`, skip(SEEK_SECONDS)),
    loop: inSource("L", "Loop", toggle("loop")),

    freeze: inAnalysis("F", "Freeze", flip(view.frozen$)),
    "peak-hold": inAnalysis("P", "Peak hold", toggle("peakHold")),
    reset: inAnalysis("R", "Reset average and peaks", () => engine.send("reset")),
    smaller: inAnalysis("[", "Smaller FFT", next("size", -1)),
    larger: inAnalysis("]", "Larger FFT", next("size", 1)),
    window: inAnalysis("W", "Next window", next("window")),
    overlap: inAnalysis("V", "Next overlap", next("overlap")),
    averaging: inAnalysis("A", "Next averaging", next("averaging")),
    scale: inAnalysis("D", "Tone or density", next("scale")),
    engine: inAnalysis("Shift+E", "SIMD or plain FFT", next("engine")),

    axis: inView("X", "Log or linear frequency", next("axis")),
    "zoom-in": inView("+", "Zoom in", () => axes.zoom("frequency", 1 / ZOOM_STEP, view.cursorPosition)),
    "zoom-out": inView("-", "Zoom out", () => axes.zoom("frequency", ZOOM_STEP, view.cursorPosition)),
    left: inView("ArrowLeft", "Pan left", () => axes.pan("frequency", -PAN_STEP)),
    right: inView("ArrowRight", "Pan right", () => axes.pan("frequency", PAN_STEP)),
    up: inView("ArrowUp", "Pan up", () => axes.pan("level", PAN_STEP)),
    down: inView("ArrowDown", "Pan down", () => axes.pan("level", -PAN_STEP)),
    taller: inView("Shift+ArrowUp", "Zoom in on level", () => axes.zoom("level", 1 / ZOOM_STEP)),
    flatter: inView("Shift+ArrowDown", "Zoom out on level", () => axes.zoom("level", ZOOM_STEP)),
    fit: inView("0", "Reset zoom", () => axes.fit()),
    "fit-level": inView("9", "Fit", () => axes.fitLevel(plot.visible)),
    anchor: inView("/", "Second cursor", () => view.toggleAnchor()),
    "cursor-left": inView(",", "Cursor left", () => view.stepCursor(-CURSOR_STEP)),
    "cursor-right": inView(".", "Cursor right", () => view.stepCursor(CURSOR_STEP)),
    "cursor-far-left": inView("<", "Cursor far left", () => view.stepCursor(-COARSE_CURSOR_STEP, CURSOR_STEP)),
    "cursor-far-right": inView(">", "Cursor far right", () => view.stepCursor(COARSE_CURSOR_STEP, CURSOR_STEP)),
    "moment-up": inView("PageUp", "Moment up", () => view.stepMoment(CURSOR_STEP)),
    "moment-down": inView("PageDown", "Moment down", () => view.stepMoment(-CURSOR_STEP)),

    spectrum: inShow("1", "Spectrum", showAs("spectrum")),
    bands: inShow("2", "Bands", showAs("bands")),
    spectrogram: inShow("G", "Spectrogram", togglePane("spectrogram")),
    levels: inShow("Y", "Level over time", togglePane("levels")),
    scope: inShow("4", "Oscilloscope", togglePane("scope")),
    stereo: inShow("5", "Stereo picture", togglePane("stereo")),
    "whole-file": inShow("Shift+G", "Whole file", () => {
      settings.open("analyze");
      view.toggleWholeFile();
    }),
    channels: inShow("Shift+C", "Next channels", next("channels")),
    smoothing: inShow("Shift+O", "Next smoothing", next("smoothing")),
    "sound-level": inShow("Shift+L", "Sound level", toggleInAnalyze("soundLevel")),
    loudness: inShow("Shift+U", "Loudness", toggleInAnalyze("loudness")),
    distortion: inShow("Shift+D", "Distortion", toggleInAnalyze("distortion")),
    large: inShow("Shift+B", "Large readings", toggleInAnalyze("largeReadings")),
    weighting: inShow("Shift+W", "Next weighting", next("weighting")),

    markers: inMarkers("Shift+P", "Markers", toggleInAnalyze("peakMarkers")),
    "previous-peak": inMarkers(
      "Shift+J",
      "Previous peak",
      onMarkers(() => view.stepToPeak(-1)),
    ),
    "next-peak": inMarkers(
      "Shift+K",
      "Next peak",
      onMarkers(() => view.stepToPeak(1)),
    ),
    pin: inMarkers(
      "Shift+X",
      "Pin",
      onMarkers((cursorHz) => view.markers.togglePin(cursorHz)),
    ),
    fundamental: inMarkers(
      "Shift+F",
      "Fundamental",
      onMarkers((cursorHz) => view.markers.toggleFundamental(cursorHz)),
    ),
    harmonics: inMarkers("Shift+H", "Harmonic lines", toggleInAnalyze("harmonicMarkers")),

    snapshot: inSnapshots("S", "Snapshot", () => app.takeSnapshot()),
    import: inSnapshots("Shift+I", "Import", () => pickFiles("", (file) => app.importSnapshot(file), true)),
    record: inSnapshots("Shift+R", "Record a series", () => app.toggleRecording()),

    "undo-edit": inFilter("Z", "Undo edit", () => app.undo()),
    "redo-edit": inFilter("Shift+Z", "Redo edit", () => settings.workspace === "filter" && history.redo()),
    "other-filter": inFilter("Q", "Filter A or B", () => history.switchTo(1 - history.state$.value.side)),
    "load-filter": inFilter("I", "Load a filter", () => pickFiles("", (file) => filter.load(file))),
    bypass: inFilter("B", "Bypass", flip(filter.bypassed$)),
    monitor: inFilter("H", "Hear the input", flip(engine.monitor$)),
    generator: inFilter("Shift+N", "Play the generator", flip(engine.generator.on$)),

    analyze: inWindow("Shift+A", "Analyze", () => settings.open("analyze")),
    filter: inWindow("E", "Filter", () => settings.open("filter")),
    library: inWindow("Shift+S", "Snapshots", () => settings.open("snapshots")),
    measure: inWindow("Shift+M", "Measure", () => settings.open("measure")),
    transfer: inWindow("3", "The measured response", () =>
      settings.open("measure", { measuring: { ...settings.value.measuring, shown: "magnitude" } }),
    ),
    undo: inWindow("U", "Undo, if it is offered", () => messages.undo()),
    sidebar: inWindow("C", "Settings", toggleInAnalyze("sidebar")),
    theme: inWindow("Shift+T", "Next theme", next("theme")),
    dismiss: inWindow("Escape", "Clear cursor and messages", () => {
      view.clearMoment();
      view.cursor$.next(undefined);
      view.anchor$.next(undefined);
      view.markers.selectedHz$.next(undefined);
      messages.shown$.next([]);
    }),
    help: inWindow("?", "Keys", flip(app.helpOpen$)),
  };
}
