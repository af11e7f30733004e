/** The real window, rendered without a browser over a scripted audio system, on Vitest's fake clock. */

import { h, options, render } from "preact";
import { onTestFinished, vi } from "vitest";
import { MARGIN } from "../../src/charts/scale.ts";
import { Commands } from "../../src/ui/controls/command-button.tsx";
import { createCommands } from "../../src/ui/window/commands.ts";
import { listenForCommands } from "../../src/ui/window/keyboard.ts";
import { launchApp } from "../../src/ui/window/launch.ts";
import { AppWindow } from "../../src/ui/window/window.tsx";
import { scriptedHost } from "./scripted-app.ts";
import { openPage, PLOT } from "./scripted-page.ts";
import { ScriptedSystem, turn } from "./scripted-system.ts";

/** Opens the window until the test ends. `fetch` stands for the host, and by default keeps everything in memory. */
export async function scriptedWindow({ device, settings, fetch = scriptedHost(settings).fetch } = {}) {
  const window = new ScriptedWindow(new ScriptedSystem(device));
  vi.stubGlobal("fetch", fetch);
  onTestFinished(async () => {
    await window.close();
    vi.unstubAllGlobals();
  });
  await window.open();
  return window;
}

/** Uses the window through its keys and controls, and reads its text. The page renders only while the clock turns. */
class ScriptedWindow {
  app;
  system;
  #page;

  constructor(system) {
    this.system = system;
  }

  get device() {
    return this.system.device;
  }

  async open() {
    this.#page = openPage();
    // Preact schedules its effects anew when this function changes, so timers cleared with the last page cannot stall it.
    options.requestAnimationFrame = (run) => setTimeout(run);
    this.app = await launchApp(this.system);
    const commands = createCommands(this.app);
    listenForCommands(commands);
    render(h(Commands.Provider, { value: commands }, h(AppWindow, { app: this.app })), document.body);
    await turn(0.01);
  }

  /** As in a browser, whatever the page was still waiting for never happens. */
  async close() {
    this.app.leaving$.next();
    render(null, this.#page.document.body);
    await turn(0.01);
    // Clearing the timers also sets the fake clock back.
    const now = Date.now();
    vi.clearAllTimers();
    vi.setSystemTime(now);
  }

  async reload() {
    await this.close();
    await this.open();
  }

  /** Returns the elements that match a CSS selector. */
  all = (selector) => [...this.#page.document.querySelectorAll(selector)];

  /** Returns the text of the element with this `aria-label`, or undefined if there is none. */
  text = (label) => this.all(`[aria-label="${label}"]`)[0]?.textContent;

  /** Returns the control that has this `aria-label` or caption. */
  control(label) {
    const captioned = this.all("label").find((each) => (each.querySelector(".caption") ?? each).textContent === label);
    const control = captioned?.querySelector("input, select") ?? this.all(`[aria-label="${label}"]`)[0];
    if (!control) throw new Error(`The window has no control called ${label}.`);
    return control;
  }

  /** Presses a key such as "F", "Shift+W", "Space" or "ArrowLeft". */
  press(name) {
    const key = name.replace("Shift+", "").replace("Space", " ");
    const event = new this.#page.KeyboardEvent("keydown", { key, shiftKey: name.startsWith("Shift+"), bubbles: true });
    this.#page.document.activeElement.dispatchEvent(event);
  }

  /** Clicks the button, the checkbox or the section's title that has this text or `aria-label`. */
  click(label) {
    const isNamed = (each) => (each.getAttribute("aria-label") ?? each.textContent) === label;
    (this.all("button, summary").find(isNamed) ?? this.control(label)).click();
  }

  choose(label, optionText) {
    const list = this.control(label);
    const index = [...list.options].findIndex(({ textContent }) => textContent === optionText);
    if (index < 0) throw new Error(`The list ${label} does not offer ${optionText}.`);
    list.selectedIndex = index;
    this.#send(list, "change");
  }

  /** Replaces the text of a field, and confirms it. */
  type(label, text) {
    const field = Object.assign(this.control(label), { value: `${text}` });
    for (const type of ["input", "change"]) this.#send(field, type);
  }

  /** Takes the focus from a field. */
  leave(label) {
    this.#send(this.control(label), "blur");
  }

  /** Moves the pointer to a frequency on the plot, which must be in view. */
  pointAt(hz) {
    const fraction = this.app.view.axes.current$.value.frequency.fractionOf(hz);
    const clientX = MARGIN.left + fraction * (PLOT.width - MARGIN.left - MARGIN.right);
    this.control("Spectrum").dispatchEvent(new this.#page.PointerEvent("pointermove", { clientX, bubbles: true }));
  }

  /** Clicks the middle of the picture with this `aria-label`, and moves the pointer out of it again. */
  clickInside(label) {
    const picture = this.control(label);
    const middle = { clientX: PLOT.width / 2, clientY: PLOT.height / 2, bubbles: true };
    picture.dispatchEvent(new this.#page.MouseEvent("click", middle));
    picture.parentElement.dispatchEvent(new this.#page.PointerEvent("pointerleave"));
  }

  #send(element, type) {
    element.dispatchEvent(new this.#page.Event(type, { bubbles: true }));
  }
}
