/** What the spectrogram pane shows: the live input, a whole file, or a series. */

import { BehaviorSubject, concatMap, from, type Observable, Subject, type Subscription } from "rxjs";
import { unitOf } from "../../analysis/corrections.ts";
import type { FrameSettings, SpectrumSettings } from "../../analysis/spectrum/options.ts";
import {
  RowPile,
  type Spectrogram,
  type SpectrogramRow,
  STEPS_PER_DB,
  toRowLevels,
} from "../../analysis/spectrum/spectrogram.ts";
import { levelAt } from "../../dsp/curve.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import { inputChannels, titleOf, unitOfSnapshot } from "../../formats/snapshot/curves.ts";
import type { Entry } from "../../formats/snapshot/listing.ts";
import { measurementToSnapshot } from "../../formats/snapshot/measurement.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { LiveFrame } from "../../live/analysis/live-analysis.ts";
import { runInWorker } from "../../live/run-in-worker.ts";
import type { FileReference } from "../../live/services/file.ts";
import type { AudioSystem } from "../../live/system.ts";
import { snapshots as host } from "./host-client.ts";
import type { Messages } from "./messages.ts";
import { binsOf } from "./trace.ts";

export interface Moment extends Omit<Spectrogram, "rows"> {
  readonly name: string;
  readonly row: SpectrogramRow;
}

export const curveOfMoment = ({ frequencies, row }: Moment): LevelCurve => ({
  frequencies,
  levels: Float32Array.from(row.levels, (steps) => steps / STEPS_PER_DB),
});

/** It is a table of levels, since maxima of bins have no RMS and add up to no band. */
export function snapshotOfMoment(moment: Moment, source: string | undefined): Snapshot {
  const note = "The highest level of each bin in that moment, of any channel.";
  return {
    ...measurementToSnapshot({ ...curveOfMoment(moment), warnings: [], name: moment.name, source }),
    unit: moment.unit,
    note,
  };
}

/** A picture that stands still. It has no spectrogram until it has been made. */
export interface Still {
  readonly title: string;
  readonly ofFile?: boolean;
  readonly share: number;
  readonly spectrogram?: Spectrogram;
  /** What a click on a time does. */
  pick?(seconds: number): void;
}

export class Pictures {
  /** Rows are added to it, and old ones dropped, in place. Other settings make a new one. */
  readonly live$ = new BehaviorSubject<(Spectrogram & { rows: SpectrogramRow[] }) | undefined>(undefined);
  readonly added$ = new Subject<readonly SpectrogramRow[]>();
  readonly still$ = new BehaviorSubject<Still | undefined>(undefined);
  readonly moment$ = new BehaviorSubject<Moment | undefined>(undefined);
  /** The keys move the moment by this share of the picture. */
  readonly steps$ = new Subject<number>();
  readonly #system: AudioSystem;
  readonly #messages: Messages;
  #making: Subscription | undefined;
  /** What has come while the window was frozen. */
  #waiting: { settings?: SpectrumSettings; rows: SpectrogramRow[] } = { rows: [] };

  constructor(system: AudioSystem, messages: Messages) {
    this.#system = system;
    this.#messages = messages;
  }

  take({ rows, spectra }: LiveFrame, frozen: boolean, seconds: number): void {
    if (rows?.restart) this.#waiting = { settings: spectra?.input.settings, rows: [] };
    appendRecent(this.#waiting.rows, rows?.added ?? [], seconds);
    if (frozen) return;
    const { settings, rows: added } = this.#waiting;
    this.#waiting = { rows: [] };
    if (settings)
      this.live$.next({
        frequencies: binsOf(settings.size, settings.sampleRate),
        unit: unitOf(settings.scale, settings.corrections),
        rows: [],
      });
    if (!this.live$.value || added.length === 0) return;
    appendRecent(this.live$.value.rows, added, seconds);
    this.added$.next(added);
  }

  showFile(file: FileReference, frame: FrameSettings, pick: (seconds: number) => void): void {
    const start = { title: file.name, share: 0, ofFile: true };
    const crashed = `${file.name} could not be drawn. Try again.`;
    const stills$ = runInWorker(
      () => this.#system.startThread("file"),
      crashed,
      async (worker, emit: (still: Still) => void) => {
        const spectrogram = await worker.call("spectrogram", file, frame, (share) => emit({ ...start, share, pick }));
        return { ...start, share: 1, spectrogram, pick };
      },
    );
    this.#make(stills$, start);
  }

  showSeries({ id, summary }: Entry, pick: (member: string) => void): void {
    const title = summary ? titleOf(summary) : id;
    this.#make(from(host.members(id)).pipe(concatMap((members) => from(seriesPictures(title, members, pick)))), {
      title,
      share: 0,
    });
  }

  close(): void {
    this.#making?.unsubscribe();
    this.still$.next(undefined);
    this.moment$.next(undefined);
  }

  #make(stills$: Observable<Still>, start: Still): void {
    this.close();
    this.still$.next(start);
    this.#making = stills$.subscribe({
      next: (still) => this.still$.next(still),
      error: (error) => {
        this.close();
        this.#messages.error(error);
      },
    });
  }
}

function appendRecent(kept: SpectrogramRow[], added: readonly SpectrogramRow[], seconds: number): void {
  kept.push(...added);
  kept.splice(
    0,
    kept.findIndex(({ toSeconds }) => toSeconds >= kept[kept.length - 1].toSeconds - seconds),
  );
}

/** Each snapshot is a row of its loudest channel. They are read one by one, and none is kept. */
async function* seriesPictures(
  title: string,
  members: readonly string[],
  pick: (member: string) => void,
): AsyncGenerator<Still> {
  const model = await host.read(members[0]);
  const { frequencies } = model;
  const pile = new RowPile(frequencies.length);
  const starts: number[] = [];
  for (const [index, member] of members.entries()) {
    const snapshot = await host.read(member);
    const channels = inputChannels(snapshot);
    const sameBins = snapshot.frequencies.length === frequencies.length && snapshot.sampleRate === model.sampleRate;
    const loudest = frequencies.map((hz, bin) =>
      Math.max(...channels.map(({ levels }) => (sameBins ? levels[bin] : levelAt({ ...snapshot, levels }, hz)))),
    );
    const fromSeconds = snapshot.series?.startSeconds ?? index;
    starts.push(fromSeconds);
    pile.add({
      fromSeconds,
      toSeconds: fromSeconds + (snapshot.frames / snapshot.sampleRate || 1),
      levels: toRowLevels(loudest),
    });
    if (index % 20 === 0) yield { title, share: index / members.length };
  }
  const spectrogram = { frequencies, unit: unitOfSnapshot(model), rows: pile.rows };
  yield {
    title,
    share: 1,
    spectrogram,
    pick: (seconds) =>
      pick(
        members[
          Math.max(
            0,
            starts.findLastIndex((start) => start <= seconds),
          )
        ],
      ),
  };
}
