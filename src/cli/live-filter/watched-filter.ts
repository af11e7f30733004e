import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Block } from "../../dsp/block.ts";
import type { FilterLoader } from "../../filter/convolver/loader.ts";
import type { Filter } from "../../filter/filter.ts";
import { maxLiveTaps } from "../../filter/filter.ts";
import { createRouting } from "../../filter/routing.ts";
import { InputError, messageOf } from "../../input-error.ts";
import type { FilterFlags } from "../input/filter-argument.ts";
import { loadFilter, tapsAt } from "../input/filter-argument.ts";
import { say, warn } from "../process/terminal.ts";

/** A FILTER that follows its file, and the files that this one names. */

const POLL_MS = 250;

const stampOf = (paths: Iterable<string>) =>
  Promise.all(
    [...paths].map((path) =>
      stat(path).then(
        ({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`,
        () => "gone",
      ),
    ),
  ).then(String);

export class WatchedFilter {
  filter: Filter;
  /** Puts a new version to work. Where it throws, the one before stays. */
  use: (filter: Filter) => void = () => {};

  /** The watch does not keep the program running. */
  static async load(argument: string, options: FilterFlags): Promise<WatchedFilter> {
    const paths = new Set([argument]);
    const load = () => loadFilter(argument, options, (path) => paths.add(path));
    const watched = new WatchedFilter(await load());
    void watched.#watch(paths, await stampOf(paths), load);
    return watched;
  }

  private constructor(filter: Filter) {
    this.filter = filter;
  }

  /** Polled, since editors replace a file in many ways. It is read once it has stood still for a turn. */
  async #watch(paths: Set<string>, first: string, load: () => Promise<Filter>): Promise<never> {
    for (let [read, seen] = [first, first]; ; ) {
      await sleep(POLL_MS, null, { ref: false });
      const before = seen;
      seen = await stampOf(paths);
      if (seen !== before || seen === read) continue;
      read = seen;
      try {
        const filter = await load();
        this.use(filter);
        this.filter = filter;
        say(`${filter.name} has changed, and is in use.`);
      } catch (error) {
        warn(`${messageOf(error)} The filter before plays on.`);
      }
    }
  }

  /** Loads it into this convolver, now and after each change. `taps` are those of the present version. */
  driveWith(loader: FilterLoader, sampleRate: number, taps: Block): void {
    const { inputs, outputs } = loader.layout;
    const load = (channels: Block) => {
      const routing = createRouting(channels, inputs, outputs);
      if (routing.outputs > outputs)
        throw new InputError(
          `The filter now has ${routing.outputs} outputs, and had ${outputs}. Start Earglass again for that.`,
        );
      loader.loadWhenReady(routing);
    };
    load(taps);
    this.use = (filter) => load(liveTaps(filter, sampleRate));
  }
}

export const liveTaps = (filter: Filter, sampleRate: number): Block =>
  tapsAt(filter, sampleRate, maxLiveTaps(sampleRate)).channels;
