/** Formats readings for the window and the terminal, with a true minus sign, a decimal point and no digit grouping. */

import { nearestNote } from "./notes.ts";

export function formatNumber(value: number, decimals: number): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

export function formatSigned(value: number, decimals: number): string {
  const text = formatNumber(value, decimals);
  return text.startsWith("−") ? text : `+${text}`;
}

export function formatFrequency(hz: number): string {
  return `${formatNumber(hz, hz < 99.995 ? 2 : 1)} Hz`;
}

export function formatLevel(db: number, unit = "dBFS"): string {
  return `${formatNumber(db, 2)} ${unit}`;
}

/**
 * Returns the nearest note and the deviation in cents, such as "B5 +16¢". Returns an empty string below the lowest
 * note.
 */
export function formatNote(hz: number): string {
  const note = nearestNote(hz);
  return note ? `${note.name} ${formatSigned(note.cents, 0)}¢` : "";
}

export function formatRate(sampleRate: number): string {
  return sampleRate < 1000 ? `${sampleRate} Hz` : `${sampleRate / 1000} kHz`;
}

export function formatChannelCount(count: number): string {
  return ["mono", "stereo"][count - 1] ?? `${count} channels`;
}

/** Rounds to three significant digits. */
export function formatRounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

export function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${formatRounded(seconds * 1000)} ms`;
  return seconds < 60 ? `${formatRounded(seconds)} s` : formatClock(seconds);
}

/** Formats a time as on a clock, such as "3:07" or "1:03:07". */
export function formatClock(seconds: number): string {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const twoDigits = (value: number) => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
