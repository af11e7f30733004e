/** Reads an input's ring, and keeps up to date the spectra and meter readings that the window shows. */

import { measureCalibratorTone } from "../../analysis/calibrator-tone.ts";
import { MeterBank, type MeterOptions, type Readings } from "../../analysis/meters/meters.ts";
import { RowMerger, type SpectrogramRow } from "../../analysis/spectrum/spectrogram.ts";
import { allocateBlock, type Block, isSilent } from "../../dsp/block.ts";
import { defaultChannelNames, MID_SIDE_NAMES, toMidSide } from "../../dsp/channels.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { formatOfRole, type Input, type Losses } from "../input.ts";
import { type InputChunk, InputReader, type Interruption } from "./input-reader.ts";
import { LiveSignal, type LiveSignalSettings, type SignalReading } from "./live-signal.ts";
import { Oscilloscope, type Waveform } from "./oscilloscope.ts";

export interface LiveSettings extends LiveSignalSettings {
  /** The meters that run on the input. */
  readonly meters?: MeterOptions;
  /** The number of channels of the running filter's impulse response. It is absent if there is no filter. */
  readonly filterChannels?: number;
  readonly midSide?: boolean;
  /** The input channel that is shown alone. The oscilloscope triggers on it, and a calibrator is measured in it. */
  readonly soloChannel?: number;
  /** The time span of the spectrogram. It is absent if the spectrogram is off. */
  readonly spectrogramSeconds?: number;
  /** The time span of the oscilloscope. It is absent if the oscilloscope is off. */
  readonly scopeSeconds?: number;
}

export interface Spectra {
  readonly input: SignalReading;
  readonly filtered?: SignalReading;
  readonly midSide?: SignalReading;
}

/** Everything that the window needs to draw the live analysis once. */
export interface DisplayFrame {
  /** The settings with which the readings were measured. */
  readonly settings: LiveSettings;
  readonly readings: Readings;
  /** Absent if the spectra have not changed since the last display frame. */
  readonly spectra?: Spectra;
  /** The spectrogram's new rows. If `restart` is set, the earlier rows were made with other settings. */
  readonly rows?: { readonly restart: boolean; readonly added: readonly SpectrogramRow[] };
  readonly wave?: Waveform;
  readonly secondsToNextFft: number;
}

export interface InputStats {
  readonly receivedFrames: number;
  readonly losses: Losses;
  /** For how many frames every sample has been zero. */
  readonly silentFrames: number;
  /** For how many frames both channels have been equal, as they are when a mono microphone is opened in stereo. */
  readonly identicalFrames: number;
}

/** A further consumer of every sample, such as a recording job. */
export interface InputListener {
  push(chunk: InputChunk): void;
  interrupt(interruption: Interruption): void;
}

const SPECTROGRAM_ROWS = 600;

/** Holds a stage of the analysis. The stage is created anew whenever its key changes, and is absent without a key. */
class OptionalStage<Value> {
  value: Value | undefined;
  #key: unknown;

  update(key: unknown, create: () => Value): void {
    if (!deepEqual(key, this.#key)) this.value = key === undefined ? undefined : create();
    this.#key = key;
  }
}

export class LiveAnalysis {
  readonly input: Input;
  readonly listeners = new Set<InputListener>();
  readonly #reader: InputReader;
  readonly #counts = { receivedFrames: 0, silentFrames: 0, identicalFrames: 0 };
  readonly #meters: MeterBank;
  readonly #input: LiveSignal;
  readonly #filtered = new OptionalStage<LiveSignal>();
  readonly #midSide = new OptionalStage<LiveSignal>();
  readonly #spectrogram = new OptionalStage<{ maker: RowMerger; restart: boolean; added: SpectrogramRow[] }>();
  readonly #scope = new OptionalStage<Oscilloscope>();
  #settings: LiveSettings;
  #metersChanged = false;

  constructor(input: Input, settings: LiveSettings) {
    const format = formatOfRole(input);
    this.input = input;
    this.#reader = new InputReader(input);
    this.#settings = settings;
    this.#meters = new MeterBank(format, {});
    this.#input = new LiveSignal(format, settings);
    this.#input.main.onPowerSpectrum = (power, isLast, periodogram) => {
      const { maker, added } = this.#spectrogram.value ?? {};
      maker?.add(power);
      const row = isLast && maker?.endHop(periodogram);
      // A hidden window fetches no rows, and needs only the last screenful when it is shown again.
      if (row && added?.push(row) && row.toSeconds - added[0].toSeconds > (this.#settings.spectrogramSeconds ?? 0))
        added.shift();
    };
    this.configure(settings);
    if (input.beginsAtFileStart) this.#interrupt({ boundary: "file", droppedSamples: 0 });
  }

  get stats(): InputStats {
    return { ...this.#counts, losses: this.#reader.losses };
  }

  get hasNewSpectrum(): boolean {
    return this.#input.changed;
  }

  configure(settings: LiveSettings): void {
    this.#settings = settings;
    const { frame, filterChannels, spectrogramSeconds } = settings;
    const { sampleRate, channelNames } = formatOfRole(this.input);
    const outputs = formatOfRole(this.input, "filtered").channelNames;
    // A mono filter on a mono input gives the same signal on every output.
    const filteredNames = filterChannels === 1 && channelNames.length === 1 ? defaultChannelNames(1) : outputs;
    const signalOf = (names: readonly string[]) => new LiveSignal({ sampleRate, channelNames: names }, settings);
    this.#spectrogram.update(spectrogramSeconds && [frame, spectrogramSeconds], () => ({
      maker: new RowMerger({ ...frame, sampleRate }, (spectrogramSeconds ?? 0) / SPECTROGRAM_ROWS),
      restart: true,
      added: [],
    }));
    this.#filtered.update(filterChannels && outputs.length > 0 ? filteredNames : undefined, () =>
      signalOf(filteredNames.map((name) => `${name} filtered`)),
    );
    this.#midSide.update(settings.midSide && channelNames.length === 2 ? true : undefined, () =>
      signalOf(MID_SIDE_NAMES),
    );
    this.#scope.update(
      settings.scopeSeconds,
      () => new Oscilloscope({ sampleRate, channelNames }, settings.scopeSeconds ?? 0),
    );
    this.#meters.configure(settings.meters ?? {});
    this.#input.configure(settings);
    this.#midSide.value?.configure(settings);
    this.#filtered.value?.configure({ ...settings, peakHold: false });
    this.#metersChanged = true;
  }

  /** Clears the averages, the held peaks and the clipping indicators. */
  reset(): void {
    for (const stage of this.#stages) stage?.reset();
    this.#metersChanged = true;
  }

  resetClipping(): void {
    this.#meters.reset("level");
    this.#metersChanged = true;
  }

  /** Restarts the cumulative average of the filter's output, which would otherwise mix two different filters. */
  filterChanged(): void {
    if (this.#settings.averaging.mode === "cumulative") this.#filtered.value?.reset();
  }

  /**
   * Shows the spectrum and the waveform of a paused file at a new position. `block` has the samples there. They were
   * not played, so no meter or job receives them, and the filter has no output for them.
   */
  jumpTo(block: Block): void {
    const input = block.slice(0, formatOfRole(this.input).channelNames.length);
    this.#input.jumpTo(input);
    this.#midSide.value?.jumpTo(toMidSide(input));
    this.#filtered.value?.jumpTo(allocateBlock(formatOfRole(this.input, "filtered").channelNames.length, 0));
    this.#scope.value?.reset();
    this.#scope.value?.push(input);
    this.#metersChanged = true;
  }

  calibratorTone() {
    return measureCalibratorTone(this.#input.main.recentSamples, formatOfRole(this.input), this.#settings.soloChannel);
  }

  countLostAtUnknownPosition(frames: number): void {
    this.#reader.countLostAtUnknownPosition(frames);
  }

  /** Analyses up to one chunk, and returns whether there may be more. */
  step(): boolean {
    const next = this.#reader.next();
    if (next === undefined) return false;
    if ("boundary" in next) this.#interrupt(next);
    else this.#analyse(next);
    this.#metersChanged = true;
    return true;
  }

  /** Returns what the window draws next, or undefined if nothing has changed since the last call. */
  readDisplayFrame(): DisplayFrame | undefined {
    const input = this.#input.changed ? this.#input.read() : undefined;
    if (input === undefined && !this.#metersChanged) return undefined;
    this.#metersChanged = false;
    const spectrogram = this.#spectrogram.value;
    const rows = input && spectrogram && { restart: spectrogram.restart, added: spectrogram.added.splice(0) };
    if (rows) spectrogram.restart = false;
    return {
      settings: this.#settings,
      readings: this.#meters.read(),
      spectra: input && { input, filtered: this.#filtered.value?.read(), midSide: this.#midSide.value?.read() },
      rows,
      wave: this.#scope.value?.read(this.#settings.soloChannel),
      secondsToNextFft: this.#input.main.secondsToNextFft,
    };
  }

  get #stages() {
    return [this.#meters, this.#input, this.#filtered.value, this.#midSide.value, this.#scope.value];
  }

  #interrupt(interruption: Interruption): void {
    if (!interruption.outputOnly) for (const stage of this.#stages) stage?.interrupt(interruption.boundary);
    for (const listener of this.listeners) listener.interrupt(interruption);
  }

  #analyse(chunk: InputChunk): void {
    const { input, filtered } = chunk;
    if (input?.[0].length) {
      this.#meters.push(input);
      this.#input.push(input);
      this.#midSide.value?.push(toMidSide(input));
      this.#scope.value?.push(input);
      this.#updateCounts(input);
    }
    if (filtered?.[0].length) this.#filtered.value?.push(filtered);
    for (const listener of this.listeners) listener.push(chunk);
  }

  #updateCounts(block: Block): void {
    const counts = this.#counts;
    const [first, second] = block;
    counts.receivedFrames += first.length;
    counts.silentFrames = isSilent(block) ? counts.silentFrames + first.length : 0;
    const identical = block.length === 2 && second.every((sample, n) => sample === first[n]);
    counts.identicalFrames = identical ? counts.identicalFrames + first.length : 0;
  }
}
