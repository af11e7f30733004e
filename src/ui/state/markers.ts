/** The markers on the spectrum: the clear peaks in view, the user's pins and selection, and the fundamental. */

import { BehaviorSubject } from "rxjs";
import { powerToDb } from "../../dsp/decibels.ts";
import type { Axes } from "./axes.ts";
import type { SettingsState } from "./settings.ts";
import { type PeakSource, PeakTracker, type TracePeak } from "./shown-peaks.ts";

export interface Marker {
  /** The frequency at which the marker was pinned or selected, or else the frequency of its peak. */
  readonly hz: number;
  /** The reading. It is absent if a pinned or selected marker has no clear peak at present. */
  readonly peak?: TracePeak;
  readonly pinned: boolean;
  readonly selected: boolean;
}

export interface MarkerReadings {
  /** The markers in view, in ascending order of frequency. */
  readonly markers: readonly Marker[];
  /** The fundamental of the harmonic lines: the one that the user chose, or else the strongest clear peak. */
  readonly fundamentalHz?: number;
  /** Returns whether two frequencies are close enough to belong to one tone. */
  isSameTone(aHz: number, bHz: number): boolean;
}

/** A marker follows a tone that drifts by this fraction of its frequency, or by the window's noise bandwidth. */
const MAX_DRIFT = 0.005;
/** The strongest peak remains the fundamental until another is stronger by this much. */
const FUNDAMENTAL_HYSTERESIS_DB = 3;

export const frequencyOf = ({ hz, peak }: Marker): number => peak?.frequency ?? hz;

function minBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>((best, item) => (best && cost(best) <= cost(item) ? best : item), undefined);
}

const strongestOf = (markers: readonly Marker[]) => minBy(markers, ({ peak }) => -(peak?.level ?? -Infinity));

export class MarkerState {
  /** The frequency of the marker that "Pin" and "Fundamental" act on. */
  readonly selectedHz$ = new BehaviorSubject<number | undefined>(undefined);
  readonly #tracker = new PeakTracker();
  readonly #settings: SettingsState;
  readonly #axes: Axes;
  readonly #source: () => PeakSource | undefined;
  #strongestHz = 0;

  /** `source` returns the spectra on the plot, or undefined if there are none or they are stale. */
  constructor(settings: SettingsState, axes: Axes, source: () => PeakSource | undefined) {
    this.#settings = settings;
    this.#axes = axes;
    this.#source = source;
  }

  /** Reads the spectra that are on the plot. Peaks are sought only here, so markers cost nothing while they are off. */
  read(): MarkerReadings {
    const source = this.#source();
    const peaks = source ? this.#tracker.peaksOf(source) : [];
    const { pinnedMarkersHz, fundamentalHz: chosenHz } = this.#settings.value;
    const isSameTone = (aHz: number, bHz: number) =>
      Math.abs(aHz - bHz) <= Math.max(source?.noiseBandwidthHz ?? 0, MAX_DRIFT * aHz);
    const peakAt = (hz: number) => {
      const nearest = minBy(peaks, ({ frequency }) => Math.abs(frequency - hz));
      return nearest && isSameTone(hz, nearest.frequency) ? nearest : undefined;
    };

    const selectedHz = this.selectedHz$.value;
    const chosen = [...new Set([...pinnedMarkersHz, ...(selectedHz === undefined ? [] : [selectedHz])])].map(
      (hz): Marker => ({ hz, peak: peakAt(hz), pinned: pinnedMarkersHz.includes(hz), selected: hz === selectedHz }),
    );
    const automatic = peaks
      .filter((peak) => source && this.#isAboveBottom(peak, source) && !chosen.some((marker) => marker.peak === peak))
      .map((peak): Marker => ({ hz: peak.frequency, peak, pinned: false, selected: false }));
    const { from, to } = this.#axes.current$.value.frequency.range;
    const markers = [...chosen, ...automatic]
      .filter((marker) => frequencyOf(marker) >= from && frequencyOf(marker) <= to)
      .sort((a, b) => a.hz - b.hz);

    const held = peakAt(this.#strongestHz);
    const strongest = minBy(peaks, (peak) => -peak.level - (peak === held ? FUNDAMENTAL_HYSTERESIS_DB : 0));
    this.#strongestHz = strongest?.frequency ?? 0;
    const fundamentalHz = chosenHz === null ? strongest?.frequency : (peakAt(chosenHz)?.frequency ?? chosenHz);
    return { markers, fundamentalHz, isSameTone };
  }

  /**
   * Selects and returns the next marker in view, counted from the selected one or else from the cursor. With neither,
   * it selects the strongest. Returns undefined if there is no marker in that direction.
   */
  selectNext(direction: 1 | -1, cursorHz?: number): Marker | undefined {
    const { markers } = this.read();
    const startHz = markers.find(({ selected }) => selected)?.hz ?? cursorHz;
    const next =
      startHz === undefined
        ? strongestOf(markers)
        : markers.filter(({ hz }) => direction * (hz - startHz) > 0).at(direction > 0 ? 0 : -1);
    if (next) this.selectedHz$.next(next.hz);
    return next;
  }

  /** Pins or unpins the selected marker. Returns false if there is no marker in view. */
  togglePin(cursorHz?: number): boolean {
    const marker = this.#ensureSelection(cursorHz);
    if (!marker) return false;
    const others = this.#settings.value.pinnedMarkersHz.filter((hz) => hz !== marker.hz);
    this.#settings.change({ pinnedMarkersHz: marker.pinned ? others : [...others, marker.hz] });
    return true;
  }

  /**
   * Draws the harmonic lines from the selected marker, or removes them if they are already drawn from it. Returns false
   * if there is no marker in view.
   */
  toggleFundamental(cursorHz?: number): boolean {
    const marker = this.#ensureSelection(cursorHz);
    if (!marker) return false;
    const isOn = this.isChosenFundamental(marker);
    this.#settings.change({ fundamentalHz: isOn ? null : frequencyOf(marker), harmonicMarkers: !isOn });
    return true;
  }

  isChosenFundamental(marker: Marker): boolean {
    const { fundamentalHz: chosenHz, harmonicMarkers } = this.#settings.value;
    if (!harmonicMarkers || chosenHz === null) return false;
    const { fundamentalHz, isSameTone } = this.read();
    return marker.peak ? marker.peak.frequency === fundamentalHz : isSameTone(chosenHz, marker.hz);
  }

  /** If no marker in view is selected, selects the one nearest the cursor, or the strongest if there is no cursor. */
  #ensureSelection(cursorHz: number | undefined): Marker | undefined {
    const { markers } = this.read();
    const { frequency: axis } = this.#axes.current$.value;
    const marker =
      markers.find(({ selected }) => selected) ??
      (cursorHz === undefined
        ? strongestOf(markers)
        : minBy(markers, ({ hz }) => Math.abs(axis.fractionOf(hz) - axis.fractionOf(cursorHz))));
    if (marker) this.selectedHz$.next(marker.hz);
    return marker;
  }

  /** Peaks are on the tone scale, whereas the plot may be tilted or on the density scale. */
  #isAboveBottom({ frequency, level }: TracePeak, { settings, noiseBandwidthHz }: PeakSource): boolean {
    const tiltDb = this.#settings.value.tilt * Math.log2(frequency / 1000);
    const scaleDb = settings.scale === "density" ? -powerToDb(noiseBandwidthHz) : 0;
    return level + tiltDb + scaleDb > this.#axes.current$.value.level.range.from;
  }
}
