/** The snapshots in the library folder. A file that cannot be parsed is reported, and never changed. */

import { access, constants, mkdir, open, readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { causeOf, codeOf } from "../devices/system-errors.ts";
import { renamePatiently } from "../devices/write-file.ts";
import { type Entry, type Labels, type Listing, seriesOf } from "../formats/snapshot/listing.ts";
import {
  parseSnapshot,
  parseSummary,
  type Snapshot,
  SUFFIX,
  type Summary,
  serializeSnapshot,
  summaryOf,
} from "../formats/snapshot/schema.ts";
import { decodeText } from "../formats/text/lines.ts";
import { InputError, messageOf } from "../input-error.ts";
import { saveFile } from "./save-file.ts";

/** The sizes of the reads that look for a summary. The first is enough unless the snapshot has a long note. */
const SUMMARY_BYTES = [2 ** 12, 2 ** 15, 2 ** 18, 2 ** 21];
const MAX_OPEN_FILES = 64;
const TRASH_FOLDER = "deleted";

export class SnapshotStore {
  readonly folder: string;
  readonly #summaries = new Map<string, { readonly stamp: string; readonly summary: Summary }>();
  /** Changes to stored files run one after another, so that no change overwrites another. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    this.folder = folder;
  }

  /** Returns the file's path. Once the promise resolves, the snapshot survives a crash. */
  async save(id: string, snapshot: Snapshot): Promise<string> {
    const path = this.#pathOf(id);
    await saveFile(path, serializeSnapshot(snapshot)).catch(this.#throwWriteError);
    return path;
  }

  /**
   * Throws if the folder cannot be written, so that a long recording fails at its start and not after its first
   * interval.
   */
  async checkWritable(): Promise<void> {
    await mkdir(this.folder, { recursive: true })
      .then(() => access(this.folder, constants.W_OK))
      .catch(this.#throwWriteError);
  }

  async has(id: string): Promise<boolean> {
    return stat(this.#pathOf(id)).then(
      () => true,
      () => false,
    );
  }

  async readBytes(id: string): Promise<Uint8Array> {
    const path = this.#pathOf(id);
    return readFile(path).catch((error) =>
      Promise.reject(new InputError(`${path} cannot be read: ${causeOf(error)}.`)),
    );
  }

  /**
   * Lists snapshots and series, newest first. Only as many files are opened as are needed to fill the list, and only
   * their summaries are read.
   */
  async list(limit: number, search: string): Promise<Listing> {
    const groups = new Map<string, { first: string; count?: number }>();
    for (const id of await this.#ids(this.folder)) {
      const series = seriesOf(id);
      const group = groups.get(series ?? id);
      groups.set(series ?? id, {
        first: group?.first ?? id,
        count: series === undefined ? undefined : (group?.count ?? 0) + 1,
      });
    }
    const all = [...groups].reverse();
    const words = search.toLowerCase().split(/\s+/);
    const entries: Entry[] = [];
    for (let start = 0; start < all.length && entries.length <= limit; start += MAX_OPEN_FILES) {
      const batch = all
        .slice(start, start + MAX_OPEN_FILES)
        .map(async ([id, group]) => ({ id, ...group, ...(await this.#describe(group.first)) }));
      for (const entry of await Promise.all(batch)) {
        const { name = entry.id, note, source, time } = entry.summary ?? {};
        const text = [name, note, source, time].join(" ").toLowerCase();
        if (words.every((word) => text.includes(word))) entries.push(entry);
      }
    }
    return { folder: this.folder, entries: entries.slice(0, limit), more: entries.length > limit };
  }

  /** Returns the ids of a series' snapshots, oldest first. If `id` names a single snapshot, returns only that id. */
  async members(id: string, folder = this.folder): Promise<string[]> {
    return (await this.#ids(folder)).filter((each) => each === id || seriesOf(each) === id);
  }

  relabel(id: string, labels: Labels): Promise<unknown> {
    return this.#enqueue(async () => this.save(id, { ...(await this.#read(id)), ...labels }));
  }

  /** Moves a snapshot or a series into the trash folder, or back out of it. No file is ever erased. */
  setDeleted(id: string, deleted: boolean): Promise<unknown> {
    const trash = join(this.folder, TRASH_FOLDER);
    const [from, to] = deleted ? [this.folder, trash] : [trash, this.folder];
    return this.#enqueue(async () => {
      try {
        await mkdir(trash, { recursive: true });
        for (const member of await this.members(id, from)) {
          const target = join(to, member + SUFFIX);
          // If a file of the same name is already at the destination, that file is kept in the trash under a new name.
          await renamePatiently(target, join(trash, `${member}-${Date.now()}${SUFFIX}`)).catch(() => {});
          await renamePatiently(join(from, member + SUFFIX), target);
        }
      } catch (error) {
        throw new InputError(`The snapshot cannot be moved to ${to}: ${causeOf(error)}.`);
      }
    });
  }

  readonly #throwWriteError = (error: unknown): never => {
    throw new InputError(
      `Snapshots cannot be saved in ${this.folder}: ${causeOf(error)}. Fix that, or choose another folder with --library.`,
    );
  };

  #enqueue(change: () => Promise<unknown>): Promise<unknown> {
    const done = this.#queue.then(change);
    this.#queue = done.catch(() => {});
    return done;
  }

  #pathOf(id: string): string {
    if (!/^[^/\\:\0]{1,230}$/.test(id)) throw new InputError("That is not the name of a snapshot in the library.");
    return join(this.folder, id + SUFFIX);
  }

  async #ids(folder: string): Promise<string[]> {
    const names = await readdir(folder).catch((error) => {
      if (codeOf(error) === "ENOENT") return [];
      throw new InputError(`${folder} cannot be read: ${causeOf(error)}.`);
    });
    return names
      .flatMap((name) => (name.endsWith(SUFFIX) && !name.startsWith(".") ? [name.slice(0, -SUFFIX.length)] : []))
      .sort();
  }

  async #read(id: string): Promise<Snapshot> {
    return parseSnapshot(decodeText(await this.readBytes(id), id + SUFFIX), id + SUFFIX);
  }

  async #describe(id: string): Promise<Pick<Entry, "summary" | "fault">> {
    try {
      const { size, mtimeMs, ino } = await stat(this.#pathOf(id));
      const stamp = `${size} ${mtimeMs} ${ino}`;
      const cached = this.#summaries.get(id);
      const summary =
        cached?.stamp === stamp
          ? cached.summary
          : ((await this.#readSummary(id, size)) ?? summaryOf(await this.#read(id)));
      this.#summaries.set(id, { stamp, summary });
      return { summary };
    } catch (error) {
      return { fault: codeOf(error) ? `${id}${SUFFIX} cannot be read: ${causeOf(error)}.` : messageOf(error) };
    }
  }

  /**
   * Reads the summary from the start of a file. Returns undefined unless the file begins and ends like one that
   * Earglass wrote.
   */
  async #readSummary(id: string, size: number): Promise<Summary | undefined> {
    const file = await open(this.#pathOf(id));
    try {
      const read = async (length: number, position: number) => {
        const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
        return buffer.toString("utf8", 0, bytesRead);
      };
      if ((await read(2, Math.max(0, size - 2))) !== "}\n") return undefined;
      for (const length of SUMMARY_BYTES) {
        const summary = parseSummary(await read(Math.min(length, size), 0));
        if (summary || length >= size) return summary;
      }
      return undefined;
    } finally {
      await file.close();
    }
  }
}
