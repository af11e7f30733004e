import { BehaviorSubject, concatMap, distinctUntilChanged, filter, finalize, map, takeUntil } from "rxjs";
import type { SeriesPlan } from "../../analysis/series/plan.ts";
import type { Settings } from "../../formats/settings.ts";
import { toSeriesSnapshot } from "../../formats/snapshot/build.ts";
import { memberId, newId } from "../../formats/snapshot/listing.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Engine } from "../../live/engine.ts";
import type { LibraryState } from "./library.ts";

/** The analysis may be nearly so late with nothing missing. */
const MIN_SLEEP_SECONDS = 5;

/** Records a series. It goes on through a lost input, and notes the gap. Choosing another source ends it. */
export class RecordingState {
  /** How many snapshots it has taken. Undefined while it is not running. */
  readonly count$ = new BehaviorSubject<number | undefined>(undefined);
  readonly #engine: Engine;
  readonly #library: LibraryState;

  constructor(engine: Engine, library: LibraryState) {
    this.#engine = engine;
    this.#library = library;
    engine.choice$.pipe(distinctUntilChanged()).subscribe(() => this.stop());
  }

  /** `circumstances` says what each snapshot should keep of the source and the filter. */
  start(
    { triggered, everySeconds, ...trigger }: Settings["recording"],
    analysed: Omit<SeriesPlan, "when">,
    circumstances: () => Partial<Snapshot>,
  ): void {
    const plan: SeriesPlan = { ...analysed, when: triggered ? { trigger } : { everySeconds } };
    const [series, startedAt] = [newId(), Date.now()];
    const labels = { name: `Series ${new Date().toLocaleTimeString()}`, colour: this.#library.takeColour() };
    let index = 0;
    let lostAt: number | undefined;
    this.count$.next(0);
    const stopped$ = this.count$.pipe(filter((count) => count === undefined));

    const entries$ = this.#engine.status$.pipe(
      map(() => this.#engine.running),
      filter((running) => running !== undefined),
      distinctUntilChanged((a, b) => a.analysis === b.analysis),
      takeUntil(stopped$),
      concatMap(({ analysis, source }) => {
        let offset = (Date.now() - startedAt) / 1000;
        let lagBefore = 0;
        let gapSeconds = lostAt && (Date.now() - lostAt) / 1000;
        let known = circumstances();
        return analysis.runJob({ kind: "series", plan }, stopped$).pipe(
          filter((news) => news.kind === "entry"),
          map(({ entry, losses, time }) => {
            // While the machine sleeps, the clock goes on and the samples do not.
            const lag =
              (time - startedAt) / 1000 -
              (offset + entry.startSeconds + entry.measurement.frames / source.input.sampleRate);
            const slept = lag - lagBefore > MIN_SLEEP_SECONDS ? lag - lagBefore : 0;
            const startSeconds = offset + entry.startSeconds;
            if (slept > 0) gapSeconds = (gapSeconds ?? 0) + slept;
            [offset, lagBefore] = [offset + slept, lag - slept];
            if (this.#engine.running?.source === source) known = circumstances();
            const fields = {
              ...known,
              ...labels,
              ...losses,
              series: { index, startSeconds: 0, gapSeconds },
            };
            gapSeconds = undefined;
            return {
              id: memberId(series, index),
              snapshot: toSeriesSnapshot({ ...entry, startSeconds }, index++, startedAt, fields),
            };
          }),
          finalize(() => {
            lostAt = Date.now();
          }),
        );
      }),
    );
    entries$
      .pipe(concatMap(({ id, snapshot }) => this.#library.save(id, snapshot)))
      .subscribe(() => this.count$.value !== undefined && this.count$.next(index));
  }

  stop(): void {
    this.count$.next(undefined);
  }
}
