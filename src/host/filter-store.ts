import { createHash } from "node:crypto";
import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { causeOf } from "../devices/system-errors.ts";
import { type Preset, parsePreset, serializePreset } from "../formats/filters/preset.ts";
import { IMPULSE_ID } from "../formats/filters/stored-filter.ts";
import { InputError } from "../input-error.ts";
import { HttpError } from "./http.ts";
import { saveFile } from "./save-file.ts";

const PRESET_ID = /^[\w-]+\.json$/;

const hashOf = (content: string | Uint8Array) => createHash("sha256").update(content).digest("hex").slice(0, 32);

/**
 * The `filters` folder of the library. It holds the presets as JSON files. It also holds a WAV copy of each impulse
 * response that the settings or a preset refer to, so that a filter keeps working after its original file is gone.
 */
export class FilterStore {
  readonly #folder: string;

  constructor(library: string) {
    this.#folder = join(library, "filters");
  }

  /** Returns the id under which the impulse response is stored. */
  async saveImpulse(wav: Uint8Array): Promise<string> {
    const id = hashOf(wav);
    await saveFile(join(this.#folder, `${id}.wav`), wav).catch(this.#throwWriteError);
    return id;
  }

  async loadImpulse(id: string): Promise<Uint8Array> {
    if (!IMPULSE_ID.test(id)) throw new HttpError(404, "There is no such filter.");
    const path = join(this.#folder, `${id}.wav`);
    return readFile(path).catch((error) => {
      throw new InputError(`The stored filter ${path} cannot be read: ${causeOf(error)}. Load it again.`);
    });
  }

  async listPresets(): Promise<Preset[]> {
    const ids = (await readdir(this.#folder).catch(() => [])).filter((name) => PRESET_ID.test(name));
    const read = (id: string) => readFile(join(this.#folder, id), "utf8").catch(() => "");
    return Promise.all(ids.map(async (id) => ({ id, filter: parsePreset(await read(id)) })));
  }

  /** Replaces any preset of the same name. The file is named by a hash, so that the user's text never enters a path. */
  async savePreset(json: string): Promise<void> {
    const filter = parsePreset(json);
    if (filter === undefined) throw new HttpError(400, "This version of Earglass cannot read that filter.");
    const path = join(this.#folder, `${hashOf(filter.name)}.json`);
    await saveFile(path, serializePreset(filter)).catch(this.#throwWriteError);
  }

  async deletePreset(id: string): Promise<void> {
    if (!PRESET_ID.test(id)) throw new HttpError(404, "There is no such preset.");
    await rm(join(this.#folder, id), { force: true }).catch(this.#throwWriteError);
  }

  readonly #throwWriteError = (error: unknown): never => {
    throw new InputError(
      `The filters in ${this.#folder} cannot be changed: ${causeOf(error)}. Choose another folder with --library.`,
    );
  };
}
