/** The input's readings as the window shows them: the newest, or those that were frozen. */

import { BehaviorSubject } from "rxjs";
import type { Level } from "../../analysis/meters/level.ts";
import type { Readings } from "../../analysis/meters/meters.ts";
import { toChannels, toSnapshot } from "../../formats/snapshot/build.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import type { SignalReading } from "../../live/analysis/live-signal.ts";
import type { Wave } from "../../live/analysis/oscilloscope.ts";
import type { Engine } from "../../live/engine.ts";
import { formatOfRole } from "../../live/input.ts";

interface Held {
  readonly spectra: Spectra;
  readonly at: number;
  readonly circumstances: Partial<Snapshot>;
}

/** A snapshot keeps measured bands only once the lowest have come. */
const wholeBands = ({ bands }: SignalReading) => (bands?.[0].value && !bands[0].reason ? bands : undefined);

export class ShownInput {
  readonly frozen$ = new BehaviorSubject(false);
  /** Whether the spectrum is of an input that has gone, or of a place in a file that has been left. */
  readonly stale$ = new BehaviorSubject(false);
  readonly spectra$ = new BehaviorSubject<Spectra | undefined>(undefined);
  readonly readings$ = new BehaviorSubject<Readings>({});
  readonly wave$ = new BehaviorSubject<Wave | undefined>(undefined);
  /** These go on while the rest is frozen. */
  readonly meters$ = new BehaviorSubject<readonly Level[]>([]);
  readonly channelNames$ = new BehaviorSubject<readonly string[]>([]);
  readonly secondsToNextFrame$ = new BehaviorSubject(0);
  #newest: Held | undefined;
  #shown: Held | undefined;

  /** `circumstances` says what a snapshot taken now should keep of the source, the settings and the filter. */
  constructor(engine: Engine, circumstances: () => Partial<Snapshot>) {
    engine.frames$.subscribe((frame) => {
      const { readings, spectra } = frame;
      this.meters$.next(readings.level ?? []);
      this.secondsToNextFrame$.next(frame.secondsToNextFrame);
      if (!this.frozen$.value) this.readings$.next(readings);
      if (!this.frozen$.value && frame.wave) this.wave$.next(frame.wave);
      if (spectra === undefined) return;
      this.#show({ spectra, at: Date.now(), circumstances: circumstances() });
      if (this.stale$.value) this.stale$.next(false);
    });
    engine.opened$.subscribe(({ input }) => this.channelNames$.next(formatOfRole(input).channelNames));
    engine.status$.subscribe(({ state }) => {
      if (state !== "failed") return;
      this.stale$.next(true);
      this.meters$.next([]);
    });
    this.frozen$.subscribe(() => this.#show(this.#newest));
    engine.choice$.subscribe(() => {
      this.#newest = undefined;
      this.meters$.next([]);
      this.readings$.next({});
      this.wave$.next(undefined);
      this.frozen$.next(false);
    });
  }

  /** Of what is on the screen. Undefined where there is nothing. */
  snapshot(averaging: Partial<NonNullable<Snapshot["analysis"]>>): Snapshot | undefined {
    if (this.#shown === undefined) return undefined;
    const { spectra, at, circumstances } = this.#shown;
    const { input, filtered, midSide } = spectra;
    const readings = { ...this.readings$.value, bands: wholeBands(input) };
    const derived = [filtered, midSide].flatMap((signal) =>
      signal?.settings.size === input.settings.size
        ? toChannels(signal, { bands: readings.bands && wholeBands(signal) })
        : [],
    );
    const channels = [...toChannels(input, readings), ...derived.map((channel) => ({ ...channel, derived: true }))];
    const time = new Date(at);
    const snapshot = toSnapshot(input, readings, {
      name: time.toLocaleTimeString(),
      time: time.toISOString(),
      ...circumstances,
      channels,
    });
    return { ...snapshot, analysis: snapshot.analysis && { ...snapshot.analysis, ...averaging } };
  }

  #show(held: Held | undefined): void {
    this.#newest = held;
    if (this.frozen$.value) return;
    this.#shown = held;
    this.spectra$.next(held?.spectra);
  }
}
