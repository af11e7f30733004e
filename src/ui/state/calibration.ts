import { BehaviorSubject, combineLatest, distinctUntilChanged } from "rxjs";
import { type Corrections, correctionDb } from "../../analysis/corrections.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import { formatFrequency, formatLevel } from "../../charts/readouts.ts";
import { readCalibration } from "../../formats/calibration.ts";
import { byteSourceOf } from "./files.ts";
import type { Messages } from "./messages.ts";
import type { SettingsState } from "./settings.ts";

/** A calibrator's tone must be within this of the RMS level of all that the microphone picks up. */
const MAX_OTHER_SOUND_DB = 0.3;

/**
 * Provides the weighting and the calibration that apply to the source. A calibration is stored under its source's name.
 */
export class CalibrationState {
  readonly source$ = new BehaviorSubject<string | undefined>(undefined);
  readonly corrections$ = new BehaviorSubject<Corrections>({});
  readonly #settings: SettingsState;
  readonly #messages: Messages;

  constructor(settings: SettingsState, messages: Messages) {
    this.#settings = settings;
    this.#messages = messages;
    const stored$ = settings.select(({ weighting, calibrations }) => ({ weighting, calibrations }));
    combineLatest([stored$, this.source$.pipe(distinctUntilChanged())], ({ weighting, calibrations }, name) => {
      const { calibration, splOffsetDb } = calibrations.find(({ source }) => source === name) ?? {};
      return { weighting, calibration, splOffsetDb };
    }).subscribe(this.corrections$);
  }

  change(changes: Omit<Corrections, "weighting">): void {
    const source = this.source$.value;
    if (source === undefined) return;
    const { weighting: _, ...own } = { ...this.corrections$.value, ...changes };
    const others = this.#settings.value.calibrations.filter((each) => each.source !== source);
    this.#settings.change({
      calibrations: own.calibration || own.splOffsetDb !== undefined ? [...others, { source, ...own }] : others,
    });
  }

  async load(file: File): Promise<void> {
    await this.#messages.attempt(async () => {
      const { calibration, notes } = await readCalibration(byteSourceOf(file));
      this.change({ calibration });
      for (const note of notes) this.#messages.info(`${file.name}: ${note}`);
    });
  }

  /**
   * Sets the offset from dBFS to dB SPL so that the tone in the first channel reads the calibrator's level, unweighted.
   */
  calibrate(input: SpectrumReading | undefined): void {
    const { peaks = [], rms = 0, clippedSamples = 0 } = input?.channels[0] ?? {};
    const [peak] = peaks;
    const rawDb = peak && peak.level - correctionDb(input?.settings.corrections ?? {}, peak.frequency);
    if (!(Math.abs(rawDb - rms) < MAX_OTHER_SOUND_DB) || clippedSamples > 0) {
      const fault =
        clippedSamples > 0
          ? "The input clips. Lower its gain"
          : "There is no steady tone. Fit the calibrator, switch it on";
      this.#messages.error(`${fault}, and try again.`, "calibrate");
      return;
    }
    const { calibratorDb } = this.#settings.value;
    const correctedDb = rawDb + correctionDb({ calibration: this.corrections$.value.calibration }, peak.frequency);
    this.change({ splOffsetDb: Math.round(100 * (calibratorDb - correctedDb)) / 100 });
    const found = `${formatLevel(rawDb)} at ${formatFrequency(peak.frequency)}`;
    this.#messages.info(`${found} is now ${calibratorDb} dB SPL. Calibrate again after any change of gain.`, {
      topic: "calibrate",
    });
  }
}
