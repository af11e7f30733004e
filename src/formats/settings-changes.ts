/**
 * Several windows may share one settings file. Each reports which parts it has changed, and only those replace the
 * stored ones. A part is a setting, a field of a group, one source's calibration or one overlay.
 */

import * as v from "valibot";
import { deepEqual } from "../dsp/deep-equal.ts";
import { DEFAULT_SETTINGS, type Settings } from "./settings.ts";

/** The name of a setting, perhaps followed by the name of one of its fields or entries. */
export type SettingPath = readonly [string] | readonly [string, string];

type Parts = Map<string, unknown>;

/** For each list whose entries change one by one, the field that identifies an entry. */
const ENTRY_KEYS: Record<string, string | undefined> = { calibrations: "source", overlays: "id", hiddenOverlays: "id" };
/** These fields limit each other, so a change of either replaces both. */
const RANGE_ENDS = ["fromHz", "toHz"];

/** Returns the fields or entries of a setting, or undefined if the setting changes only as a whole. */
function partsOf(settings: Settings, name: string): Parts | undefined {
  const [value, byDefault] = [settings, DEFAULT_SETTINGS].map((each) => Reflect.get(each, name));
  const entryKey = ENTRY_KEYS[name];
  if (entryKey) return new Map(value.map((entry: Record<string, string>) => [entry[entryKey], entry]));
  const isGroup = byDefault instanceof Object && !Array.isArray(byDefault) && !("from" in byDefault);
  return isGroup ? new Map(Object.entries(value)) : undefined;
}

export function changedPaths(before: Settings, after: Settings): SettingPath[] {
  return Object.keys(after).flatMap((name): SettingPath[] => {
    if (deepEqual(Reflect.get(before, name), Reflect.get(after, name))) return [];
    const [old, current] = [partsOf(before, name), partsOf(after, name)];
    if (!old || !current) return [[name]];
    const keys = [...new Set([...old.keys(), ...current.keys()])];
    const changed = keys.filter((key) => !deepEqual(old.get(key), current.get(key)));
    const ends = changed.some((key) => RANGE_ENDS.includes(key)) ? keys.filter((key) => RANGE_ENDS.includes(key)) : [];
    return [...new Set([...changed, ...ends])].map((key) => [name, key]);
  });
}

/** Returns `stored` with the parts at `paths` taken from `changed`. A part that `changed` lacks is removed. */
export function withChanges(stored: Settings, changed: Settings, paths: readonly SettingPath[]): Settings {
  const merged = { ...stored };
  for (const [name, key] of paths.filter(([name]) => Object.hasOwn(changed, name))) {
    const [parts, newParts] = [partsOf(merged, name), partsOf(changed, name)];
    if (key === undefined || !parts || !newParts) Reflect.set(merged, name, Reflect.get(changed, name));
    else {
      if (newParts.has(key)) parts.set(key, newParts.get(key));
      else parts.delete(key);
      Reflect.set(merged, name, ENTRY_KEYS[name] ? [...parts.values()] : Object.fromEntries(parts));
    }
  }
  return merged;
}

const PathSchema = v.union([v.strictTuple([v.string()]), v.strictTuple([v.string(), v.string()])]);
const ChangesSchema = v.pipe(v.string(), v.parseJson(), v.object({ changed: v.array(PathSchema) }));

/** Reads the `changed` field of settings that a page has sent. Returns undefined if there is no such list. */
export function parseChangedPaths(text: string): SettingPath[] | undefined {
  const result = v.safeParse(ChangesSchema, text);
  return result.success ? result.output.changed : undefined;
}
