import { BehaviorSubject, concatMap, distinctUntilChanged, EMPTY, filter, finalize, map, takeUntil } from "rxjs";
import type { SeriesPlan } from "../../analysis/series/plan.ts";
import type { Settings } from "../../formats/settings.ts";
import { toSeriesSnapshot } from "../../formats/snapshot/build.ts";
import { memberId, newId } from "../../formats/snapshot/listing.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Engine } from "../../live/engine.ts";
import type { Messages } from "../state/messages.ts";
import type { LibraryState } from "./library.ts";

/** A smaller lag than this may only be a late analysis, with no samples missing. */
const MIN_SLEEP_SECONDS = 5;
const CANNOT_TRIGGER = "cannot trigger";

/**
 * Records a series of snapshots. It continues after a lost input, and records the gap. Choosing another source ends it.
 */
export class RecordingState {
  /** How many snapshots have been taken. Undefined while no series is being recorded. */
  readonly count$ = new BehaviorSubject<number | undefined>(undefined);
  readonly #engine: Engine;
  readonly #library: LibraryState;
  readonly #messages: Messages;
  /** The newest series. `saved` resolves once it has ended and the host has answered for its last snapshot. */
  #series: { readonly id: string; readonly saved: Promise<unknown> } | undefined;

  constructor(engine: Engine, library: LibraryState, messages: Messages) {
    this.#engine = engine;
    this.#library = library;
    this.#messages = messages;
    engine.choice$.pipe(distinctUntilChanged()).subscribe(() => {
      if (this.count$.value !== undefined)
        messages.info("The recording of the series has ended, because you chose another source.");
      this.stop();
    });
  }

  /** `context` returns what each snapshot should record about the source and the filter. */
  start(
    { triggered, everySeconds, ...trigger }: Settings["recording"],
    analysed: Omit<SeriesPlan, "when">,
    context: () => Partial<Snapshot>,
  ): void {
    const plan: SeriesPlan = { ...analysed, when: triggered ? { trigger } : { everySeconds } };
    const [series, startedAt] = [newId(), Date.now()];
    const labels = { name: `Series ${new Date().toLocaleTimeString()}`, colour: this.#library.nextColour() };
    let index = 0;
    let lostAt: number | undefined;
    this.#messages.dismiss(CANNOT_TRIGGER);
    this.count$.next(0);
    const stopped$ = this.count$.pipe(filter((count) => count === undefined));

    const entries$ = this.#engine.status$.pipe(
      map(() => this.#engine.running),
      filter((running) => running !== undefined),
      distinctUntilChanged((a, b) => a.analysis === b.analysis),
      takeUntil(stopped$),
      concatMap(({ analysis, source }) => {
        const highestHz = source.input.sampleRate / 2;
        if (triggered && trigger.fromHz >= highestHz) {
          const reason = `${source.name} has no frequencies above ${highestHz} Hz, so the band from ${trigger.fromHz} Hz can never be loud.`;
          this.#messages.error(`${reason} Lower “Band from”, and record again.`, CANNOT_TRIGGER);
          this.stop();
          return EMPTY;
        }
        let offset = (Date.now() - startedAt) / 1000;
        let lagBefore = 0;
        let gapSeconds = lostAt && (Date.now() - lostAt) / 1000;
        let lastContext = context();
        return analysis.runJob({ kind: "series", plan }, stopped$).pipe(
          filter((event) => event.kind === "entry"),
          map(({ entry, losses, time }) => {
            // While the machine sleeps, the clock goes on but no samples arrive.
            const lag =
              (time - startedAt) / 1000 -
              (offset + entry.startSeconds + entry.spectrum.frames / source.input.sampleRate);
            const slept = lag - lagBefore > MIN_SLEEP_SECONDS ? lag - lagBefore : 0;
            const startSeconds = offset + entry.startSeconds;
            if (slept > 0) gapSeconds = (gapSeconds ?? 0) + slept;
            [offset, lagBefore] = [offset + slept, lag - slept];
            if (this.#engine.running?.source === source) lastContext = context();
            const fields = {
              ...lastContext,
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
    const saved = entries$
      .pipe(concatMap(({ id, snapshot }) => this.#library.save(id, snapshot)))
      .forEach(() => {
        if (this.#series?.id === series && this.count$.value !== undefined) this.count$.next(index);
      })
      .catch(this.#messages.error);
    this.#series = { id: series, saved };
  }

  stop(): void {
    this.count$.next(undefined);
  }

  /** Stops the series with this id if it is being recorded. Resolves once no more of its snapshots can be saved. */
  async finish(id: string): Promise<void> {
    if (this.#series?.id !== id) return;
    this.stop();
    await this.#series.saved;
  }
}
