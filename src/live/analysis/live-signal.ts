import type { BandOptions, BandReading } from "../../analysis/meters/bands.ts";
import type { Boundary } from "../../analysis/meters/meter.ts";
import { MeterBank } from "../../analysis/meters/meters.ts";
import { shorterSizes } from "../../analysis/spectrum/multi-resolution.ts";
import type { SpectrumReading } from "../../analysis/spectrum/spectrum-reading.ts";
import type { Block } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { LiveSpectrum, type LiveSpectrumSettings } from "./live-spectrum.ts";

export interface LiveSignalSettings extends LiveSpectrumSettings {
  readonly multiResolution?: boolean;
  /** Present if the window shows octave bands. */
  readonly bands?: Pick<BandOptions, "perOctave" | "fromHz">;
}

export interface SignalReading extends SpectrumReading {
  /** The spectra at shorter FFT sizes for the multi-resolution view, longest first. No numeric reading uses them. */
  readonly shorter: readonly SpectrumReading[];
  /** The band levels of each channel, down to the lowest band that has been measured so far. */
  readonly bands?: BandReading[];
}

/** Analyses one signal: its spectrum at the chosen FFT size and at any shorter sizes, and its octave bands. */
export class LiveSignal {
  readonly main: LiveSpectrum;
  readonly #createSpectrum: (settings: LiveSpectrumSettings) => LiveSpectrum;
  readonly #bands: MeterBank;
  #spectra: LiveSpectrum[];
  #settings: LiveSignalSettings;
  /** True from a jump until the next sample. The band meter still describes the position before the jump. */
  #hasJumped = false;

  constructor(format: AudioFormat, settings: LiveSignalSettings) {
    this.#createSpectrum = (each) => new LiveSpectrum(format, each);
    this.main = this.#createSpectrum(settings);
    this.#spectra = [this.main];
    this.#bands = new MeterBank(format, {});
    this.#settings = settings;
    this.configure(settings);
  }

  get changed(): boolean {
    return this.#spectra.some(({ changed }) => changed);
  }

  configure(settings: LiveSignalSettings): void {
    const {
      bands,
      averaging,
      peakHold,
      frame: { size, corrections },
    } = settings;
    this.#bands.configure({ bands: bands && { ...bands, averaging, corrections } });
    if (peakHold && !this.#settings.peakHold) this.#bands.reset();
    this.#settings = settings;
    this.#spectra = [size, ...(settings.multiResolution ? shorterSizes(size) : [])].map((each, index) => {
      const settingsForSize = { ...settings, frame: { ...settings.frame, size: each } };
      this.#spectra[index]?.configure(settingsForSize);
      return this.#spectra[index] ?? this.#createSpectrum(settingsForSize);
    });
  }

  reset(): void {
    for (const part of [...this.#spectra, this.#bands]) part.reset();
  }

  push(block: Block): void {
    this.#hasJumped = false;
    for (const part of [...this.#spectra, this.#bands]) part.push(block);
  }

  /** Shows the spectrum at the end of `block`. A mean since the last reset belongs to no position, so it stays. */
  jumpTo(block: Block): void {
    if (this.#settings.averaging.mode === "cumulative") return;
    this.#hasJumped = true;
    for (const spectrum of this.#spectra) spectrum.jumpTo(block);
  }

  interrupt(boundary: Boundary): void {
    for (const spectrum of this.#spectra) spectrum.interrupt(boundary === "file");
    this.#bands.interrupt(boundary);
  }

  read(): SignalReading | undefined {
    const [main, ...shorter] = this.#spectra.map((spectrum) => spectrum.read());
    const bands = this.#hasJumped ? undefined : this.#bands.read().bands;
    return main && { ...main, shorter: shorter.every((each) => each !== undefined) ? shorter : [], bands };
  }
}
