import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { causeOf, codeOf } from "../devices/system-errors.ts";
import { renamePatiently } from "../devices/write-file.ts";
import {
  DEFAULT_SETTINGS,
  parseSettings,
  type Settings,
  type StoredSettings,
  serializeSettings,
} from "../formats/settings.ts";
import { type SettingPath, withChanges } from "../formats/settings-changes.ts";
import { InputError } from "../input-error.ts";
import { saveFile } from "./save-file.ts";

/**
 * Reads and writes settings.json in the library folder. A damaged file, or one from a newer version, is never
 * overwritten.
 */
export class SettingsStore {
  readonly #folder: string;
  readonly #path: string;
  #lastSave: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    this.#folder = folder;
    this.#path = join(folder, "settings.json");
  }

  async load(): Promise<StoredSettings> {
    const defaults = (problem: string) => ({
      settings: DEFAULT_SETTINGS,
      problem: `${problem} The default settings are in use.`,
    });
    try {
      const stored = await this.#read();
      if (stored === "missing") return { settings: DEFAULT_SETTINGS };
      if (stored === "newer") return defaults(this.#newerMessage);
      if (stored !== "damaged") return { settings: stored };
      return defaults(`${this.#path} is damaged, and was kept as ${await this.#renameDamagedFile()}.`);
    } catch (error) {
      return defaults(`${this.#path} cannot be read: ${causeOf(error)}.`);
    }
  }

  /** If `changed` is given, only those parts replace the stored ones. Saves run one at a time, so none undoes another. */
  save(settings: Settings, changed?: readonly SettingPath[]): Promise<void> {
    const saving = this.#lastSave.then(() => this.#write(settings, changed));
    this.#lastSave = saving.catch(() => {});
    return saving;
  }

  async #write(settings: Settings, changed?: readonly SettingPath[]): Promise<void> {
    try {
      const stored = await this.#read();
      if (stored === "newer") throw new InputError(this.#newerMessage);
      if (stored === "damaged") await this.#renameDamagedFile();
      const merged = changed && typeof stored === "object" ? withChanges(stored, settings, changed) : settings;
      await saveFile(this.#path, serializeSettings(merged));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${this.#path} cannot be written: ${causeOf(error)}. Choose another folder with --library.`);
    }
  }

  get #newerMessage(): string {
    return `${this.#path} is from a newer Earglass, and is left as it is. Update Earglass to use it.`;
  }

  async #read(): Promise<ReturnType<typeof parseSettings> | "missing"> {
    try {
      return parseSettings(await readFile(this.#path, "utf8"));
    } catch (error) {
      if (codeOf(error) === "ENOENT") return "missing";
      throw error;
    }
  }

  async #renameDamagedFile(): Promise<string> {
    const name = `settings.damaged-${Date.now()}.json`;
    await renamePatiently(this.#path, join(this.#folder, name));
    return name;
  }
}
