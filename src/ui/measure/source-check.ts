/** Finds out whether the source can hear the speakers at all. */

import { type Device, deviceIdOf, SYSTEM_AUDIO } from "../../formats/devices.ts";
import type { SourceChoice } from "../../live/audio-system.ts";
import { isVirtualOutput } from "../../live/engine.ts";

/** Returns why the speakers cannot be measured with this source, or undefined if they can. */
export function sourceRefusal(choice: SourceChoice): string | undefined {
  if (isVirtualOutput(choice))
    return "While “Filter system audio” is on, the source is the sound of other programs, so it cannot hear the speakers. Choose a microphone as the source.";
  if (choice.kind === "microphone" || (choice.kind === "device" && choice.id !== SYSTEM_AUDIO)) return undefined;
  const name = { device: "System audio", shared: "Shared audio", file: "A file", signal: "A test signal" }[choice.kind];
  return `${name} is not a microphone, so it cannot hear the speakers. Choose a microphone as the source.`;
}

/**
 * Returns a warning if the source is the monitor of a named output. Such a source is not refused, because it is the way
 * to measure an equalizer in the sound server. A browser reveals a monitor only by its label.
 */
export function monitorWarning(choice: SourceChoice, devices: readonly Device[]): string | undefined {
  const id = choice.kind === "device" ? deviceIdOf(choice.id) : undefined;
  const named = devices.filter((each) => each.id === id || each.label === id);
  // An output that is named as an input stands for its monitor.
  const isMonitor =
    choice.kind === "microphone"
      ? choice.label.startsWith("Monitor of ")
      : named.length > 0 && named.every(({ direction, systemAudio }) => systemAudio || direction === "output");
  return isMonitor
    ? "The source is not a microphone but a copy of an output, so the response includes no speaker and no room."
    : undefined;
}
