import { BehaviorSubject, combineLatest, firstValueFrom, map, timer } from "rxjs";
import { type Corrections, correctionDb } from "../../analysis/corrections.ts";
import { formatFrequency, formatLevel } from "../../charts/readouts.ts";
import { readCalibration } from "../../formats/calibration.ts";
import { InputError } from "../../input-error.ts";
import type { Source } from "../../live/audio-system.ts";
import type { RunningInput } from "../../live/input-status.ts";
import { derive } from "./derive.ts";
import { byteSourceOf } from "./files.ts";
import type { Messages } from "./messages.ts";
import type { SettingsState } from "./settings.ts";

/** A calibrator's tone is measured up to this many times, this far apart, so that it has a second to settle. */
const LISTEN = { attempts: 5, everyMs: 250 };

/**
 * Provides the weighting and the calibration that apply to the source. A calibration is stored under its source's name.
 */
export class CalibrationState {
  /** The open source. Undefined from the choice of another one until that has opened. */
  readonly source$ = new BehaviorSubject<Pick<Source, "name" | "defaultName"> | undefined>(undefined);
  readonly corrections$: BehaviorSubject<Corrections>;
  readonly #settings: SettingsState;
  readonly #messages: Messages;

  constructor(settings: SettingsState, messages: Messages) {
    this.#settings = settings;
    this.#messages = messages;
    this.corrections$ = derive(
      combineLatest([
        settings.select(({ weighting, calibrations }) => ({ weighting, calibrations })),
        this.source$,
      ]).pipe(
        map(([{ weighting }, source]): Corrections => {
          const { calibration, splOffsetDb } = this.#storedFor(source?.name) ?? {};
          return { weighting, calibration, splOffsetDb };
        }),
      ),
    );
    this.source$.subscribe((source) => source && this.#offerDefaultCalibration(source));
  }

  /** Changes the calibration of the source with this name, by default the open one. */
  change(changes: Omit<Corrections, "weighting">, source = this.source$.value?.name): void {
    if (source === undefined) return;
    const own = { ...this.#storedFor(source), ...changes, source };
    const others = this.#settings.value.calibrations.filter((each) => each.source !== source);
    this.#settings.change({
      calibrations: own.calibration || own.splOffsetDb !== undefined ? [...others, own] : others,
    });
  }

  async load(file: File): Promise<void> {
    const source = this.source$.value?.name;
    await this.#messages.attempt(async () => {
      const { calibration, notes } = await readCalibration(byteSourceOf(file));
      this.change({ calibration }, source);
      for (const note of notes) this.#messages.info(`${file.name}: ${note}`);
    }, "calibration");
  }

  /** Sets the offset from dBFS to dB SPL so that the input's present tone reads the calibrator's level, unweighted. */
  calibrate(input: RunningInput | undefined): Promise<void> {
    return this.#messages.attempt(async () => {
      const { source, tone } = await listenForTone(input);
      const { calibratorDb } = this.#settings.value;
      const { calibration } = this.#storedFor(source) ?? {};
      const correctedDb = tone.level + correctionDb({ calibration }, tone.frequency);
      this.change({ splOffsetDb: Math.round(100 * (calibratorDb - correctedDb)) / 100 }, source);
      const found = `${formatLevel(tone.level)} at ${formatFrequency(tone.frequency)} (${tone.channelName})`;
      this.#messages.info(`${found} is now ${calibratorDb} dB SPL. Calibrate again after any change of gain.`, {
        topic: "calibrate",
      });
    }, "calibration");
  }

  #storedFor(name: string | undefined) {
    return this.#settings.value.calibrations.find(({ source }) => source === name);
  }

  /** A calibration that is stored under a name such as "Default" may be any microphone's, so only the user applies it. */
  #offerDefaultCalibration({ name, defaultName }: Pick<Source, "name" | "defaultName">): void {
    if (this.#storedFor(name) || !this.#storedFor(defaultName)) return;
    const run = () => {
      const others = this.#settings.value.calibrations.filter(({ source }) => source !== name);
      const calibrations = others.map((each) => (each.source === defaultName ? { ...each, source: name } : each));
      this.#settings.change({ calibrations });
    };
    this.#messages.ask(
      `The calibration of “${defaultName}” is not in use, because that name does not say which microphone it was made with.`,
      [{ label: `Use it for ${name}`, run }],
    );
  }
}

async function listenForTone(input: RunningInput | undefined) {
  for (let attempt = 1; ; attempt++) {
    const reading = await input?.analysis.worker.send("calibratorTone");
    if (!input || !reading) throw new InputError("The input has stopped. Connect it, and try again.");
    if (reading.value) return { source: input.source.name, tone: reading.value };
    if (attempt === LISTEN.attempts) throw new InputError(reading.reason);
    await firstValueFrom(timer(LISTEN.everyMs));
  }
}
