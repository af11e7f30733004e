import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import type { FilterLoader } from "../../filter/convolver/loader.ts";
import { type Filter, maxLiveTaps } from "../../filter/filter.ts";
import { createRouting } from "../../filter/routing.ts";
import { InputError, messageOf } from "../../input-error.ts";
import { type FilterFlags, type FilterForChannels, loadFilter, tapsAt } from "../input/filter-argument.ts";
import { say, warn } from "../process/terminal.ts";

/** A filter that is reloaded whenever its file changes, or any file that it includes. */

const POLL_MS = 250;

const fileVersions = (paths: Iterable<string>) =>
  Promise.all(
    [...paths].map((path) =>
      stat(path).then(
        ({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`,
        () => "gone",
      ),
    ),
  ).then(String);

export class WatchedFilter {
  filterFor: FilterForChannels;
  /** Loads a new version into the convolver. If it throws, the previous version keeps playing. */
  #apply: ((filterFor: FilterForChannels) => void) | undefined;

  /** Watching the files does not keep the process alive. */
  static async load(argument: string, options: FilterFlags): Promise<WatchedFilter> {
    const paths = new Set([argument]);
    const load = () => loadFilter(argument, options, (path) => paths.add(path));
    const watched = new WatchedFilter(await load());
    void watched.#watch(paths, await fileVersions(paths), load);
    return watched;
  }

  private constructor(filterFor: FilterForChannels) {
    this.filterFor = filterFor;
  }

  /** Polls, because editors replace a file in many ways. A file is read once it is the same in two polls in a row. */
  async #watch(paths: Set<string>, first: string, load: () => Promise<FilterForChannels>): Promise<never> {
    for (let [read, seen] = [first, first]; ; ) {
      await sleep(POLL_MS, null, { ref: false });
      const before = seen;
      seen = await fileVersions(paths);
      if (seen !== before || seen === read) continue;
      read = seen;
      try {
        const filterFor = await load();
        this.#apply?.(filterFor);
        this.filterFor = filterFor;
        say(`${[...paths][0]} has changed, and the new version is playing.`);
      } catch (error) {
        warn(`${messageOf(error)} The previous filter keeps playing.`);
      }
    }
  }

  /** Loads the filter into a convolver, at once and after each change. `taps` are those of the current version. */
  attach(loader: FilterLoader, { sampleRate, channelNames }: AudioFormat, taps: Block): void {
    const { inputs, outputs } = loader.layout;
    const load = (channels: Block) => {
      const routing = createRouting(channels, inputs, outputs);
      if (routing.outputs > outputs)
        throw new InputError(
          `The filter has changed from ${outputs} to ${routing.outputs} outputs. Restart Earglass to use it.`,
        );
      loader.loadWhenReady(routing);
    };
    load(taps);
    this.#apply = (filterFor) => load(liveTaps(filterFor(channelNames), sampleRate));
  }

  detach(): void {
    this.#apply = undefined;
  }
}

export const liveTaps = (filter: Filter, sampleRate: number): Block =>
  tapsAt(filter, sampleRate, maxLiveTaps(sampleRate)).channels;
