/**
 * Compares every number in the text of a scripted window with the closed forms of known-sources.ts.
 *
 * `model` says what the user has done. Its `shown` is the source and the settings with which the numbers on the screen
 * were measured, which are older than the present ones while the view is frozen or the input is gone.
 */

import { expect } from "vitest";
import { HARMONIC_DB, levelAt, loudnessOf, unitFor } from "./known-sources.ts";
import { RATE } from "./scripted-system.ts";

const numbersIn = (text) => (text.replaceAll("−", "-").match(/[-+]?\d+\.?\d*/g) ?? []).map(Number);
const unitIn = (text) => /dB(FS| SPL)(\([AC]\))?(\/Hz)?/.exec(text)?.[0];
const labelOf = (element) => element.getAttribute("aria-label");
const around = (value, tolerance) => [value - tolerance, value + tolerance];
const inUse = ({ channels }) => channels.filter(({ hz }) => hz);

/** Returns the channels of a source that the channel setting puts on the plot. */
function channelsOnPlot({ channels }, mode) {
  const chosen = channels[["Left", "Right"].indexOf(mode)];
  return chosen ? [chosen] : channels;
}

/** Returns the channel that single readings describe. */
function mainChannel({ shown, channels: mode }) {
  const channels = channelsOnPlot(shown.source, mode);
  return channels.find(({ hz }) => hz) ?? channels[0];
}

export class ScreenCheck {
  /** The name of every kind of number that has been compared. */
  compared = new Set();
  #window;
  #model;
  /** The text of each `output` element that has not been checked yet, by its label. */
  #unchecked;

  constructor(window, model) {
    this.#window = window;
    this.#model = model;
  }

  run() {
    this.#unchecked = new Map(this.#window.all("output").map((output) => [labelOf(output), output.textContent]));
    this.#status();
    this.#levelBars();
    this.#peaks();
    this.#markers();
    this.#cursor();
    this.#soundLevel();
    this.#loudness();
    this.#distortion();
    this.#correlation();
    expect([...this.#unchecked.keys()], "readings that this check does not know").toEqual([]);
  }

  #read(label) {
    const text = this.#unchecked.get(label);
    this.#unchecked.delete(label);
    return text;
  }

  #texts = (selector) => this.#window.all(selector).map(({ textContent }) => textContent);

  #expect(kind, text, value, [min, max]) {
    this.compared.add(kind);
    if (!(value >= min && value <= max)) expect.fail(`${kind} reads "${text}", and should be from ${min} to ${max}`);
  }

  #status() {
    const { isUnplugged, isPaused, isFrozen, shown, workspace } = this.#model;
    expect(this.#read("Input status")).toBe(isUnplugged ? "Disconnected" : isPaused ? "No signal, paused" : "Running");
    if (workspace !== "Measure") {
      const badges = this.#texts(".badge");
      expect(badges.includes("Frozen"), "Frozen").toBe(isFrozen);
      if (!isPaused) expect(badges.includes("Stale"), "Stale").toBe(Boolean(isUnplugged && shown && !isFrozen));
    }
    if (isUnplugged) return;
    expect(this.#read("Samples dropped")).toBe("nothing dropped");
    const binWidth = this.#texts("footer span").find((text) => text.endsWith("Hz per bin"));
    if (shown) this.#expect("Bin width", binWidth, numbersIn(binWidth)[0], around(RATE / shown.size, 0.05));
  }

  /** The level bars are never frozen, weighted or calibrated. */
  #levelBars() {
    const { source, isUnplugged } = this.#model;
    for (const label of [...this.#unchecked.keys()].filter((each) => / (RMS|Peak)$/.test(each))) {
      const text = this.#read(label);
      const channel = inUse(source).find(({ name }) => label.startsWith(name));
      if (isUnplugged || !channel) expect(text, label).toBe("–");
      else this.#expect("Level bar", text, numbersIn(text)[0], around(channel.db, 0.1));
    }
  }

  /** Checks a text such as "250.0 Hz −20.00 dBFS". Without a channel in use, the text must have no number. */
  #peak(kind, text, channel, settings) {
    if (!channel?.hz) return expect(numbersIn(text), kind).toEqual([]);
    const [hz, db] = numbersIn(text);
    expect(unitIn(text), kind).toBe(unitFor(settings));
    this.#expect(kind, text, hz, around(channel.hz, 0.1));
    this.#expect(kind, text, db, around(levelAt(channel, channel.hz, settings), 0.03));
  }

  #peaks() {
    const { shown, present, isFrozen, isStale, workspace } = this.#model;
    const hasPeak = shown && (isFrozen || !isStale);
    const [first, other, moment] = ["Strongest peak", "Peak of the shown channel", "Peak of the moment"].map((label) =>
      this.#read(label),
    );
    if (moment) {
      const level = (channel) => levelAt(channel, channel.hz, present);
      const [loudest] = inUse(present.source).toSorted((a, b) => level(b) - level(a));
      return this.#peak("Peak of the moment", moment, loudest, present);
    }
    this.#peak("Strongest peak", first, hasPeak && shown.source.channels[0], shown);
    const channel = shown && mainChannel(this.#model);
    expect(other !== undefined, "a second peak").toBe(workspace === "Analyze" && channel !== shown?.source.channels[0]);
    if (other) this.#peak("Peak of the shown channel", other, hasPeak && channel, shown);
  }

  /** A marker gives the level of a tone, and so is on the tone scale. */
  #markers() {
    const { shown, present, snapshots } = this.#model;
    for (const text of this.#texts(".marker")) {
      const [hz, unit, db] = [numbersIn(text)[0], unitIn(text), numbersIn(text).at(-1)];
      const levels = [shown, present, ...snapshots.values()]
        .filter((settings) => settings && (unit === undefined || unitFor(settings) === unit))
        .flatMap((settings) => inUse(settings.source).flatMap((each) => levelAt(each, Math.round(hz), settings) ?? []));
      const errors = levels.map((level) => (unit === undefined ? 0 : Math.abs(level - db)));
      this.#expect("Marker", text, Math.min(...errors), [0, 0.1]);
    }
  }

  /** Returns the channels behind a trace, and the settings with which it was measured. */
  #originOf(traceName) {
    const { shown, present, snapshots, channels: mode, workspace, view } = this.#model;
    if (traceName.startsWith("At ")) return { ...present, channels: present.source.channels };
    const [name, channelName] = traceName.replace(/ peak$/, "").split(", ");
    const settings = snapshots.get(name) ?? shown;
    if (workspace === "Filter") return { ...settings, channels: settings.source.channels };
    const candidates = channelsOnPlot(settings.source, mode);
    const wanted = snapshots.has(name) ? (channelName ?? candidates[0].name) : name;
    const isDensity = view !== "Bands" && (shown ?? present).isDensity;
    return { ...settings, isDensity, channels: candidates.filter((each) => each.name === wanted) };
  }

  #cursor() {
    const { cursorHz, anchorHz, workspace, shown } = this.#model;
    const [head, ...entries] = this.#window.all(".cursor > span").filter((span) => !span.matches(".warning"));
    if (cursorHz === undefined || workspace === "Measure") return;
    expect(entries.length > 0 || !shown, "the cursor reads a trace").toBe(true);
    // A band's centre lies up to 0.8 % above its nominal frequency.
    this.#expect("Cursor frequency", head.textContent, numbersIn(head.textContent)[0], around(cursorHz, cursorHz / 50));
    if (anchorHz) {
      const text = head.querySelector(".change").textContent;
      this.#expect(
        "Frequency difference",
        text,
        numbersIn(text)[0],
        around(cursorHz - anchorHz, 0.02 * (cursorHz + anchorHz)),
      );
    }

    let unit = "";
    for (const entry of entries) {
      const name = entry.querySelector(".muted").textContent;
      const text = entry.textContent.slice(name.length);
      const origin = this.#originOf(name);
      const [level, anchorLevel] = [cursorHz, anchorHz].map((hz) =>
        origin.channels.map((channel) => levelAt(channel, hz, origin, origin.isDensity)).find(Number.isFinite),
      );
      if (level === undefined && text.trim() === "–") continue;
      // A unit is written only if it differs from the one before.
      unit = unitIn(text) ?? unit;
      expect(unit, `the unit of ${name}`).toBe(unitFor(origin, origin.isDensity));
      const [db, changeDb] = numbersIn(text);
      if (level === undefined)
        this.#expect("Cursor off a tone", entry.textContent, db - (origin.offsetDb ?? 0), [-400, -60]);
      // Filter draws the mean of the channels, and its smoothing spreads a tone over up to 60 bins.
      else if (workspace === "Filter") this.#expect("Smoothed cursor", entry.textContent, db, [level - 21, level]);
      else {
        this.#expect("Cursor level", entry.textContent, db, around(level, 0.15));
        if (anchorLevel !== undefined)
          this.#expect("Level difference", entry.textContent, changeDb, around(level - anchorLevel, 0.15));
      }
    }
  }

  /**
   * Checks one group of readings. `rangesFor` gets the remark under the figures, and returns the range of each figure.
   * If a figure is absent, the remark must end in a sentence, unless `isSilent` says that there is nothing to measure.
   */
  #group(title, rangesFor, isSilent = false) {
    const group = this.#window.all(".reading-group").find((each) => labelOf(each) === title);
    if (!group) return;
    const remark = group.querySelector("p").textContent;
    const figures = [...group.querySelectorAll("output")].map(labelOf);
    const texts = figures.map((label) => this.#read(label));
    if (texts.includes("–") && !isSilent) expect(remark, `the reason in ${title}`).toMatch(/\w\.$/);
    if (texts.every((text) => text === "–")) return;
    const ranges = rangesFor(remark);
    for (const [index, text] of texts.entries())
      if (text !== "–") this.#expect(figures[index], text, numbersIn(text)[0], ranges[figures[index]]);
  }

  #namedChannel(remark) {
    const channel = mainChannel(this.#model);
    expect(remark).toMatch(new RegExp(`^${channel.name}\\b`));
    return channel;
  }

  #soundLevel() {
    const { shown } = this.#model;
    const rangesFor = (remark) => {
      const channel = this.#namedChannel(remark);
      expect(unitIn(remark), "the sound level's unit").toBe(unitFor(shown));
      const level = levelAt(channel, channel.hz, shown);
      const steady = ["Leq", "L10", "L50", "L90"].map((name) => [name, around(level, 0.2)]);
      // Fast and Slow rise from zero with their time constants. A pause can stop them one step after their start.
      const [minutes, seconds] = numbersIn(remark.split("over")[1]);
      const elapsed = Math.max(0.3, 60 * minutes + seconds);
      const rising = (timeConstant) => [
        level + 10 * Math.log10(1 - Math.exp(-elapsed / timeConstant)) - 0.1,
        level + 0.2,
      ];
      return {
        ...Object.fromEntries(steady),
        Fast: rising(0.125),
        "Fast maximum": rising(0.125),
        Slow: rising(1),
        "C peak": around(levelAt(channel, channel.hz, { ...shown, weighting: "C" }) + 3.01, 0.2),
      };
    };
    this.#group("Sound level", rangesFor, shown && !mainChannel(this.#model).hz);
  }

  #loudness() {
    this.#group("Loudness", () => {
      const { source } = this.#model.shown;
      const loudness = around(loudnessOf(source), 0.15);
      const truePeak = around(Math.max(...inUse(source).map(({ db }) => db)), 0.2);
      return {
        Momentary: loudness,
        "Short-term": loudness,
        Integrated: loudness,
        Range: [0, 0.1],
        "True peak": truePeak,
      };
    });
  }

  #distortion() {
    this.#group("Distortion", (remark) => {
      this.#namedChannel(remark);
      this.#expect("THD+N in percent", remark, numbersIn(remark)[0], around(100 * 10 ** (HARMONIC_DB / 20), 0.02));
      const thd = around(HARMONIC_DB, 0.1);
      return { THD: thd, "THD+N": thd, SINAD: around(-HARMONIC_DB, 0.1), "Noise floor": [-300, -120] };
    });
  }

  #correlation() {
    const text = this.#read("Correlation");
    if (text === undefined) return;
    if (text === "–") return expect(this.#texts(".correlation > span").at(-1)).toMatch(/\w\.$/);
    expect(inUse(this.#model.shown.source), "the channels of a correlation").toHaveLength(2);
    this.#expect("Correlation", text, numbersIn(text)[0], around(0, 0.02));
  }
}
