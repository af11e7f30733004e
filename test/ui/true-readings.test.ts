/**
 * Takes random steps through the rendered window, and checks every number on the screen after each one.
 * EARGLASS_SEED and EARGLASS_STEPS choose other walks, such as "2,3,4", or longer ones.
 */

import { expect, test } from "vitest";
import { NOISE_BANDWIDTH_BINS, SOURCES, signalOf } from "../support/known-sources.ts";
import { ScreenCheck } from "../support/screen-check.ts";
import { RATE, scriptedFile, turn } from "../support/scripted-system.ts";
import { scriptedWindow } from "../support/scripted-window.ts";
import { wavFile } from "../support/wav.ts";

const SEEDS = (process.env.EARGLASS_SEED ?? "1").split(",").map(Number);
const DEFAULT_STEPS = 200;
const STEP_COUNT = Number(process.env.EARGLASS_STEPS ?? DEFAULT_STEPS);
const MAIN_READINGS = ["Strongest peak", "Cursor level", "Level difference", "Leq", "Integrated", "THD"];
/** The readouts show a change after this time. A new input, and the slower frames of Measure, need twice as long. */
const READOUT_SECONDS = 0.35;

const FILE_BYTES = wavFile(
  [0, 1].map((channel) => {
    const signal = signalOf(SOURCES.file);
    return Float32Array.from({ length: 8 * RATE }, (_, frame) => signal(frame, channel));
  }),
  RATE,
);

const deviceOf = (source) => ({
  name: source.name,
  channelNames: source.channels.map(({ name }) => name),
  signal: signalOf(source),
  fault: null,
});

/** What the user has chosen, and with which of those choices the numbers on the screen were measured. */
class Model {
  microphone = SOURCES.usb;
  source = SOURCES.usb;
  workspace = "Analyze";
  view = "Spectrum";
  channels = "Left and right";
  settings = { weighting: "Z", isDensity: false, size: 1024, window: "Hann" };
  /** The SPL offset of each source. */
  offsets = new Map();
  /** For each snapshot's name, what `shown` was when it was taken. */
  snapshots = new Map();
  isFrozen = false;
  isPaused = false;
  isUnplugged = false;
  isStale = false;
  cursorHz;
  anchorHz;
  latest;
  shown;

  get present() {
    return { ...this.settings, source: this.source, offsetDb: this.offsets.get(this.source) };
  }

  choose(source) {
    Object.assign(this, { source, isFrozen: false, isPaused: false, latest: undefined });
    if (source === SOURCES.file) this.isUnplugged = false;
  }

  /** A paused file may lack the samples for new settings. The window must then say that it is stale. */
  settle(saysStale) {
    this.isStale = this.isUnplugged || (this.isPaused && saysStale);
    if (!this.isStale) this.latest = this.present;
    if (!this.isFrozen) this.shown = this.latest;
  }
}

/** Returns the steps by name. A step that does not apply returns false, and a step that chooses returns its choice. */
function stepsOn(window, model, pick) {
  const { system, device } = window;
  const open = async (workspace) => {
    model.workspace = workspace;
    window.click(workspace);
    await turn(0.05);
    return workspace;
  };
  /** Chooses from a list in Analyze, and notes the choice in `target`. */
  const choose = (label, options, target, key) => async () => {
    await open("Analyze");
    target[key] = pick(options.filter((option) => option !== target[key]));
    window.choose(label, `${target[key]}`);
    return target[key];
  };
  const press = (...keys) => {
    const key = pick(keys);
    window.press(key);
    return key;
  };
  const plugIn = (microphone) => {
    Object.assign(model, { microphone, isUnplugged: false });
    Object.assign(device, deviceOf(microphone));
  };
  const isFile = () => model.source === SOURCES.file;
  const togglePlay = () => {
    model.isPaused = !model.isPaused;
    window.press("Space");
  };

  return {
    microphone() {
      plugIn(model.microphone);
      model.choose(model.microphone);
      window.press("M");
    },
    file() {
      model.choose(SOURCES.file);
      window.app.view.source.choose({ kind: "file", file: scriptedFile(SOURCES.file.name, FILE_BYTES) });
    },
    async "another default microphone"() {
      if (isFile()) return false;
      plugIn(model.microphone === SOURCES.usb ? SOURCES.mixer : SOURCES.usb);
      model.source = model.microphone;
      system.fail("unplugged");
      await turn(0.5);
    },
    unplug() {
      if (isFile()) return false;
      model.isUnplugged = true;
      device.fault = "absent";
      system.fail("unplugged");
    },
    "play or pause": () => isFile() && togglePlay(),
    async seek() {
      if (!isFile()) return false;
      press("J", "K");
      // A paused file is read once the position has rested.
      await turn(0.2);
    },
    async "click in the whole file"() {
      if (!isFile()) return false;
      if (!model.isPaused) togglePlay();
      await open("Analyze");
      if (window.text("Close the picture") === undefined) window.press("Shift+G");
      await turn(0.1);
      window.clickInside("Spectrogram");
      await turn(0.2);
      model.cursorHz = undefined;
    },
    freeze() {
      model.isFrozen = !model.isFrozen;
      window.press("F");
    },
    reset: () => press("R"),
    weighting() {
      model.settings.weighting = { Z: "A", A: "C", C: "Z" }[model.settings.weighting];
      window.press("Shift+W");
    },
    "tone or density"() {
      model.settings.isDensity = !model.settings.isDensity;
      window.press("D");
    },
    async "SPL offset"() {
      if (model.isUnplugged) return false;
      await open("Analyze");
      const db = pick([undefined, 100, 113.5, 126]);
      model.offsets.set(model.source, db);
      window.type("SPL offset", db ?? "");
      return db;
    },
    size: choose("FFT size", [512, 1024, 2048], model.settings, "size"),
    window: choose("Window", Object.keys(NOISE_BANDWIDTH_BINS), model.settings, "window"),
    view: choose("View", ["Spectrum", "Bands"], model, "view"),
    channels: choose("Channels", ["Left and right", "Left", "Right"], model, "channels"),
    workspace: () => open(pick(["Filter", "Snapshots", "Measure"])),
    async show() {
      await open("Analyze");
      return press("Shift+L", "Shift+U", "Shift+D", "Shift+P", "P", "G", "Y", "4", "5");
    },
    zoom: () => press("+", "+", "-", "0", "X", "ArrowLeft", "ArrowRight", "ArrowUp", "Shift+ArrowUp", "9"),
    async cursor() {
      await open("Analyze");
      const { from, to } = window.app.view.axes.current$.value.frequency.range;
      const hz = pick([250, 500, 1000].filter((each) => each > from && each < to));
      if (hz === undefined) return false;
      model.cursorHz = hz;
      window.pointAt(hz);
      return hz;
    },
    "second cursor"() {
      model.anchorHz = model.anchorHz ? undefined : model.cursorHz;
      window.press("/");
    },
    async snapshot() {
      const { library, view } = window.app;
      if (!model.shown || view.moment$.value || library.overlays$.value.length > 1) return false;
      window.press("S");
      // A snapshot is named after its second, so this also keeps the names apart.
      await turn(1);
      model.snapshots.set(library.overlays$.value.at(-1).name, model.shown);
    },
    "delete a snapshot"() {
      const [overlay] = window.app.library.overlays$.value;
      return Boolean(overlay) && window.app.library.delete({ id: overlay.id, first: overlay.id });
    },
    undo: () => window.all(".message button").some(({ textContent }) => textContent === "Undo") && press("U"),
    async reload() {
      plugIn(model.microphone);
      model.choose(model.microphone);
      Object.assign(model, { cursorHz: undefined, anchorHz: undefined });
      await window.reload();
    },
  };
}

/** These steps are taken more often than the rest. */
const FREQUENT = ["cursor", "cursor", "freeze", "show", "show", "zoom", "weighting", "SPL offset", "undo", "file"];

/** Returns a function that picks a random item, by Park and Miller's generator. */
function pickerFor(seed) {
  let state = 7919 * seed + 1;
  return (items) => {
    state = (state * 48271) % 2147483647;
    return items[Math.floor((state / 2147483647) * items.length)];
  };
}

test.each(SEEDS)(
  "every number is right for its unit, or absent with a reason, from seed %i",
  { timeout: 0 },
  async (seed) => {
    // Pink noise would be calculated again at every reload.
    const generator = { signal: "sine" };
    const settings = { sidebar: true, sections: ["Display", "Levels"], soundLevel: true, generator };
    const window = await scriptedWindow({ device: deviceOf(SOURCES.usb), settings });
    const [model, pick] = [new Model(), pickerFor(seed)];
    const steps = stepsOn(window, model, pick);
    const check = new ScreenCheck(window, model);

    for (const taken = ["start"]; taken.length <= STEP_COUNT; ) {
      await turn(READOUT_SECONDS * (model.latest?.source === model.source && model.workspace !== "Measure" ? 1 : 2));
      model.settle(window.app.view.latest$.value.stale);
      try {
        check.run();
      } catch (error) {
        error.message += `\nThis is step ${taken.length} from seed ${seed}. The last steps were: ${taken.slice(-25).join(", ")}.`;
        throw error;
      }
      for (let choice = false; choice === false; ) {
        const name = pick([...Object.keys(steps), ...FREQUENT]);
        choice = await steps[name]();
        if (choice !== false) taken.push(choice === undefined ? name : `${name} ${choice}`);
      }
    }
    // Another walk may happen to miss one of these.
    if (seed === 1 && STEP_COUNT >= DEFAULT_STEPS)
      expect([...check.compared]).toEqual(expect.arrayContaining(MAIN_READINGS));
  },
);
