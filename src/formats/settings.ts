/** The window's settings, and the file that keeps them. */

import * as v from "valibot";
import { AVERAGING_MODES } from "../analysis/averaging.ts";
import { ENGINES, SCALES } from "../analysis/options.ts";
import { isWindowName, type WindowName } from "../analysis/windows.ts";
import { StoredFilterSchema } from "./filters/stored-filter.ts";

export const SIZES = [256, 512, 1024, 2048, 4096, 8192, 16384, 32768, 44100, 48000, 65536] as const;
export const OVERLAPS = [0, 0.5, 0.75, 0.875, 0.9375, 0.96875] as const;
export const AVERAGING_SECONDS = { min: 0.01, max: 600 } as const;
export const LEVEL_LIMITS = { min: -240, max: 60 } as const;
export const THEMES = ["system", "dark", "light"] as const;

const VERSION = 1;
const FORMAT = "earglass-settings";

const between = ({ min, max }: { min: number; max: number }) => v.pipe(v.number(), v.minValue(min), v.maxValue(max));
const rangeWithin = (limits: { min: number; max: number }) =>
  v.pipe(
    v.object({ from: between(limits), to: between(limits) }),
    v.check(({ from, to }) => from < to),
  );

// A value that is missing or unusable falls back alone, and the others are kept.
const SettingsSchema = v.object({
  /** By its label, since device ids change with the page's port. Empty for the system's default. */
  microphone: v.fallback(v.string(), ""),
  size: v.fallback(v.picklist(SIZES), 8192),
  window: v.fallback(v.custom<WindowName>(isWindowName), "hann"),
  overlap: v.fallback(v.picklist(OVERLAPS), 0.875),
  scale: v.fallback(v.picklist(SCALES), "tone"),
  engine: v.fallback(v.picklist(ENGINES), "simd"),
  averaging: v.fallback(v.picklist(AVERAGING_MODES), "exponential"),
  averagingSeconds: v.fallback(between(AVERAGING_SECONDS), 0.125),
  peakHold: v.fallback(v.boolean(), false),
  axis: v.fallback(v.picklist(["log", "linear"]), "log"),
  /** Null shows the audio band, as far as the source has it. */
  frequencyRange: v.fallback(v.nullable(rangeWithin({ min: 0, max: 1e6 })), null),
  levelRange: v.fallback(rangeWithin(LEVEL_LIMITS), { from: -120, to: 0 }),
  loop: v.fallback(v.boolean(), true),
  filter: v.fallback(v.nullable(StoredFilterSchema), null),
  matchBypass: v.fallback(v.boolean(), false),
  /** By its label, as the microphone is. */
  output: v.fallback(v.string(), ""),
  theme: v.fallback(v.picklist(THEMES), "dark"),
  sidebar: v.fallback(v.boolean(), false),
  /** The titles of the sidebar's open sections. */
  sections: v.fallback(v.array(v.string()), ["Analysis"]),
});

export type Settings = v.InferOutput<typeof SettingsSchema>;

export const DEFAULT_SETTINGS: Settings = v.parse(SettingsSchema, {});

export interface StoredSettings {
  readonly settings: Settings;
  /** Why these are not the user's own settings. */
  readonly problem?: string;
}

const FileSchema = v.looseObject({
  format: v.literal(FORMAT),
  version: v.pipe(v.number(), v.integer(), v.minValue(1)),
});

export function parseSettings(text: string): Settings | "damaged" | "newer" {
  const file = v.safeParse(v.pipe(v.string(), v.trim(), v.parseJson(), FileSchema), text);
  if (!file.success) return "damaged";
  return file.output.version > VERSION ? "newer" : v.parse(SettingsSchema, file.output);
}

export function serializeSettings(settings: Settings): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...settings }, null, 2)}\n`;
}
