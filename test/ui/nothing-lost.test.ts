/**
 * Takes seeded random steps through the real window, on a real host and library folder. A plain model records what the
 * user has saved, measured and typed, and after every step the window and the folder must agree with it.
 *
 * For a longer run: EARGLASS_SEED=7 EARGLASS_STEPS=5000 npm run test:long -- nothing-lost
 */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { libraryWith, savedIn } from "../support/folders.ts";
import { windowOnHost } from "../support/paced-host.ts";
import { toneAt } from "../support/scripted-app.ts";
import { turn } from "../support/scripted-system.ts";
import { WorkModel } from "./work-model.ts";

const SEED = Number(process.env.EARGLASS_SEED ?? 1);
const STEP_COUNT = Number(process.env.EARGLASS_STEPS ?? 90);
/** The list shows 50 snapshots, and a short list lets the steps return to the same ones. */
const MAX_SNAPSHOTS = 4;
const TEXTS = ["Kitchen", "<b>&amp;</b>", "=1+1", "../../x", 'a "b" \\n', "Küche 🎧", "__proto__", "007"];

/** Mulberry32. */
function randomNumbers(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Each step acts on the window and on the model. It returns false if it is not possible at the moment. */
function stepsOf({ window, settle, reopen }, model, random) {
  let serial = 0;
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const newText = () => `${pick(TEXTS)} ${++serial}`;
  /** No two of a thousand successive values are equal, so a value in the wrong place is noticed. */
  const newDb = () => -((++serial % 1000) + 1) / 50;
  const rowPart = (snapshot, selector) =>
    window.all(".snapshots > li")[model.listed.indexOf(snapshot)].querySelector(selector);
  const inWorkspace = (workspace, key) => (step) => async () => {
    if (window.app.settings.workspace !== workspace) {
      // A user mostly stays in one workspace for several steps.
      if (random() > 0.15) return false;
      window.press(key);
      await settle();
    }
    return step();
  };
  const [inSnapshots, inFilter] = [inWorkspace("snapshots", "Shift+S"), inWorkspace("filter", "E")];
  const inMeasure = inWorkspace("measure", "Shift+M");
  const withTake = (step) =>
    inMeasure(async () => {
      const take = pick(model.takes);
      if (!take) return false;
      window.choose("Measurement", window.control("Measurement").options[model.takes.indexOf(take)].textContent);
      await turn(0.01);
      return step(take);
    });
  const withFilter = (step) => inFilter(() => model.current.filter !== undefined && step(model.current.filter));
  const inDetails = (step) =>
    inSnapshots(async () => {
      const snapshot = pick(model.listed);
      if (!snapshot) return false;
      if (!rowPart(snapshot, ".details")) {
        rowPart(snapshot, ".title").click();
        snapshot.shown = true;
        await settle();
      }
      return step(snapshot);
    });
  const typeLabel = (snapshot, caption) => {
    snapshot[caption.toLowerCase()] = newText();
    window.type(caption, snapshot[caption.toLowerCase()]);
  };
  const remove = (snapshot) => {
    window.click("Delete");
    snapshot.deleted = true;
    model.deletions.push(snapshot);
  };
  const chooseOverlay = (label, field) => {
    if (model.shown.length === 0) return false;
    model[field] = pick(model.shown);
    window.choose(label, model[field].name);
  };
  const loadFilter = async () => {
    const [name, value] = [`${++serial}.txt`, newDb() / 32];
    await window.app.filter.load(new File([`${value}\n0.25\n`], name));
    model.setFilter({ name, gainDb: 0, tap: Math.fround(value) });
  };
  const switchSides = () => {
    window.press("Q");
    model.switchSides();
  };
  const reopenWith = (hostOptions) => async () => {
    if (random() > 0.5) return false;
    await reopen(hostOptions);
    model.reopen();
  };

  return {
    "take a snapshot": inSnapshots(async () => {
      if (model.listed.length >= MAX_SNAPSHOTS) return false;
      const levelDb = newDb();
      window.device.signal = toneAt(1000, levelDb);
      // The name is the time in whole seconds, so each snapshot waits for a new second.
      await turn(1);
      const { name } = window.app.view.snapshot();
      window.press("S");
      model.snapshots.unshift({ name, levelDb, offsetDb: 0, shown: true });
    }),
    "type a name": inDetails((snapshot) => typeLabel(snapshot, "Name")),
    "type a note": inDetails((snapshot) => typeLabel(snapshot, "Note")),
    "type a blank name": inDetails(() => {
      window.type("Name", "  ");
      window.leave("Name");
    }),
    "set an offset": inDetails((snapshot) => {
      Object.assign(snapshot, { offsetDb: newDb(), shown: true });
      window.type("Draw higher by", snapshot.offsetDb);
    }),
    "untick and tick": inSnapshots(async () => {
      const snapshot = pick(model.shown.filter(({ offsetDb }) => offsetDb !== 0));
      if (!snapshot) return false;
      rowPart(snapshot, "[type=checkbox]").click();
      await settle();
      rowPart(snapshot, "[type=checkbox]").click();
    }),
    "tick or untick": inSnapshots(() => {
      const snapshot = pick(model.listed);
      if (!snapshot) return false;
      rowPart(snapshot, "[type=checkbox]").click();
      snapshot.shown = !snapshot.shown;
    }),
    "hide all": inSnapshots(() => {
      if (model.shown.length < 2) return false;
      window.click("Hide all");
      for (const snapshot of model.listed) snapshot.shown = false;
    }),
    "set the reference": inSnapshots(() => chooseOverlay("Reference", "reference")),
    "set the compared snapshot": inSnapshots(
      () => model.shown.includes(model.reference) && chooseOverlay("Compared with it", "compared"),
    ),
    delete: inDetails(remove),
    "type a note and delete at once": inDetails((snapshot) => {
      typeLabel(snapshot, "Note");
      remove(snapshot);
    }),
    "undo a delete": inSnapshots(() => {
      if (model.deletions.length === 0) return false;
      window.press("Z");
      model.deletions.pop().deleted = false;
    }),

    "load a filter": inFilter(loadFilter),
    "replace the filter, switch sides, and press the message's Undo": withFilter(async ({ name }) => {
      // Replacing an unedited starting point loses nothing, so it brings no message.
      if (name === "Low-pass") return false;
      await loadFilter();
      switchSides();
      window.press("U");
      model.switchSides();
      model.stepFilter("past", "future");
    }),
    "remove the filter": withFilter(() => {
      window.choose("Filter", "No filter");
      model.setFilter(undefined);
    }),
    "type a gain": withFilter((filter) => {
      model.setFilter({ ...filter, gainDb: newDb() });
      window.type("Gain", model.current.filter.gainDb);
    }),
    "name the filter": withFilter((filter) => {
      model.setFilter({ ...filter, name: newText() });
      window.type("Name", model.current.filter.name);
    }),
    "start a low-pass": inFilter(() => {
      if (model.current.filter?.name === "Low-pass") return false;
      window.choose("Filter", "New low-pass");
      model.setFilter({ name: "Low-pass", gainDb: 0, cutOffHz: 1000 });
    }),
    "type an impossible frequency": withFilter(
      ({ cutOffHz }) => cutOffHz !== undefined && window.type("Cut-off", 30000),
    ),
    "switch between A and B": inFilter(switchSides),
    "undo an edit": inFilter(() => {
      window.press("Z");
      model.stepFilter("past", "future");
    }),
    "redo an edit": inFilter(() => {
      window.press("Shift+Z");
      model.stepFilter("future", "past");
    }),
    "save a preset": withFilter(async (filter) => {
      window.click("Save preset");
      model.presets.set(filter.name, filter);
      await settle();
    }),
    "use a preset": inFilter(async () => {
      const preset = pick([...model.presets.values()]);
      if (!preset) return false;
      window.choose("Filter", `Preset: ${preset.name}`);
      model.setFilter(preset);
      await settle();
    }),

    // A real sweep would take seconds, so this step hands over a finished measurement as the sweep does.
    "measure a speaker": inMeasure(() => {
      const [name, levelDb] = [`Take ${++serial}`, newDb()];
      const curve = { frequencies: [20, 20000], levels: [levelDb, levelDb], warnings: [] };
      window.app.correcting.use([{ name, speaker: pick([0, 1, undefined]), ...curve }], pick([true, false]));
      model.takes.push({ name, levelDb });
    }),
    "keep a take": withTake((take) => {
      if (take.isKept) return false;
      window.click("Keep as snapshot");
      take.isKept = true;
      model.snapshots.unshift({ name: take.name, levelDb: take.levelDb, offsetDb: 0, shown: true });
    }),
    "remove a take and undo": withTake(() => {
      window.click("Remove this measurement");
      window.press("Z");
    }),

    "reload the page": reopenWith(undefined),
    "restart the host": reopenWith({}),
  };
}

const summaryOf = (filter) =>
  filter && {
    name: filter.name,
    gainDb: filter.gainDb,
    cutOffHz: filter.shape.edgesHz?.[0],
    tap: filter.shape.channels?.[0][0],
  };

function expectNothingLost({ window, host }, model) {
  const { filter, library, messages, settings } = window.app;
  const stored = (folder) =>
    (existsSync(folder) ? savedIn(folder) : []).reverse().map(({ name, note, channels }) => ({
      name,
      note,
      levelDb: channels[0].peaks[0]?.level ?? channels[0].levels[0],
    }));
  const asStored = ({ name, note, levelDb }) => ({ name, note, levelDb: expect.closeTo(levelDb, 2) });
  expect(stored(host.library)).toEqual(model.listed.map(asStored));
  expect(stored(join(host.library, "deleted"))).toEqual(model.snapshots.filter(({ deleted }) => deleted).map(asStored));

  const offsets = (overlays) => Object.fromEntries(overlays.map(({ name, offsetDb }) => [name, offsetDb]));
  expect(offsets(library.overlays$.value)).toEqual(offsets(model.shown));
  const [reference, compared] = [model.reference, model.compared].map((each) =>
    model.shown.includes(each) ? each.name : undefined,
  );
  const pair = library.compared$.value;
  expect([pair?.reference.name, pair?.compared?.name]).toEqual([reference, reference && compared]);

  const takes = window.app.correcting.list.entries$.value.map(({ measurement }) => measurement.name);
  expect(takes).toEqual(model.takes.map(({ name }) => name));
  // The window asks before it closes if, and only if, a take would be lost.
  expect(window.app.hasUnsavedWork).toBe(model.takes.some(({ isKept }) => !isKept));

  const { past, future, filter: expected } = model.current;
  expect(summaryOf(filter.live.running$.value?.filter)).toEqual(expected);
  expect(filter.history.state$.value).toEqual({
    side: model.side,
    canUndo: past.length > 0,
    canRedo: future.length > 0,
  });

  if (settings.workspace === "snapshots") {
    const names = window.all(".snapshots .title > :first-child").map(({ textContent }) => textContent);
    expect(names).toEqual(model.listed.map(({ name }) => name));
  } else if (settings.workspace === "filter") {
    const options = [...window.control("Filter").options].map(({ textContent }) => textContent);
    const presets = [...model.presets.keys()].map((name) => `Preset: ${name}`);
    expect(options.filter((text) => text.startsWith("Preset: ")).sort()).toEqual(presets.sort());
    if (expected) expect(window.control("Name").value).toBe(expected.name);
  }
  const errors = messages.shown$.value.filter(({ isError, text }) => isError && !text.includes("30000 Hz"));
  expect(errors).toEqual([]);
}

test(`no sequence of steps loses what was saved, measured or typed (seed ${SEED})`, {
  timeout: 2000 * STEP_COUNT,
}, async () => {
  const library = libraryWith({ size: 1024, overlap: 0, window: "flat-top", averaging: "off", spectrogram: false });
  const page = await windowOnHost(library);
  // Drawing the live trace would take most of the test's time.
  page.window.system.beforePaint = (run) => setTimeout(run, 400);
  const [model, random] = [new WorkModel(), randomNumbers(SEED)];
  const steps = Object.entries(stepsOf(page, model, random));
  const taken = [];
  while (taken.length < STEP_COUNT) {
    const [name, step] = steps[Math.floor(random() * steps.length)];
    // Rare steps are preferred, so that a short run takes every kind.
    const surplus = taken.filter((each) => each === name).length - taken.length / steps.length;
    if (random() > 20 ** -surplus) continue;
    try {
      taken.push(name);
      if ((await step()) === false) {
        taken.pop();
        continue;
      }
      // Sometimes the user closes the window before the host has answered, and stays only if the window asks.
      if (random() < 0.07) {
        taken.push("close the window at once");
        await turn(0);
        if (page.window.app.hasUnsavedWork) await page.settle();
        await page.reopen();
        model.reopen();
      } else await page.settle();
      expectNothingLost(page, model);
    } catch (error) {
      error.message += `\nAt step ${taken.length} of seed ${SEED}. The last steps: ${taken.slice(-12).join("; ")}.`;
      throw error;
    }
  }
});
