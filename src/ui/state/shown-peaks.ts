/** The clear peaks of the traces on the plot. They do not depend on the zoom. */

import { unitOf } from "../../analysis/corrections.ts";
import { type ClearPeakFinder, createClearPeakFinder } from "../../analysis/spectrum/clear-peaks.ts";
import type { SpectrumSettings } from "../../analysis/spectrum/options.ts";
import type { Peak } from "../../analysis/spectrum/peaks.ts";
import { lowerBound } from "../../dsp/curve.ts";
import { deepEqual } from "../../dsp/deep-equal.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { shownSignal } from "./live-traces.ts";
import type { Moment } from "./spectrograms.ts";
import type { DisplaySettings } from "./trace.ts";

/** The spectra in which peaks are sought, with the settings that they were measured with. */
export interface PeakSource {
  readonly settings: SpectrumSettings;
  readonly noiseBandwidthHz: number;
  readonly averages: number;
  readonly traces: readonly { readonly name: string; readonly levels: Float32Array }[];
}

export interface TracePeak extends Peak {
  /** The unit of the level, as it was measured. */
  readonly unit: string;
  readonly traceName: string;
}

/** A tone that is in several channels is read from the same channel until another is louder by this much. */
const CHANNEL_HYSTERESIS_DB = 3;

export function liveSource(spectra: Spectra, display: DisplaySettings): PeakSource {
  const { reading, channels } = shownSignal(spectra, display);
  return { ...reading, traces: channels.map(({ index, name }) => ({ name, levels: reading.channels[index].levels })) };
}

/** Returns undefined for a moment in a series of snapshots, whose window is not known. */
export function momentSource({ settings, bins, name, levels }: Moment): PeakSource | undefined {
  return (
    settings && bins && { settings, noiseBandwidthHz: bins.noiseBandwidthHz, averages: 1, traces: [{ name, levels }] }
  );
}

/** Finds the peaks of successive spectra. It remembers the previous peaks, so that a marginal peak does not flicker. */
export class PeakTracker {
  #source: PeakSource | undefined;
  #findPeaks: ClearPeakFinder = () => [];
  #peaks: readonly TracePeak[] = [];

  /** Returns one peak for each tone, from the trace in which it is highest, in ascending order of frequency. */
  peaksOf(source: PeakSource): readonly TracePeak[] {
    const { settings, noiseBandwidthHz, averages, traces } = source;
    const before = this.#source;
    this.#source = source;
    if (noiseBandwidthHz !== before?.noiseBandwidthHz || !deepEqual(settings, before.settings)) {
      this.#findPeaks = createClearPeakFinder(settings, noiseBandwidthHz);
      this.#peaks = [];
    } else if (
      traces.length === before.traces.length &&
      traces.every(({ levels }, n) => levels === before.traces[n].levels)
    )
      return this.#peaks;

    const previous = this.#peaks;
    const previousHz = previous.map(({ frequency }) => frequency);
    const unit = unitOf("tone", settings.corrections);
    const found = traces.flatMap(({ name, levels }) =>
      this.#findPeaks(levels, averages, previousHz).map((peak) => ({ ...peak, unit, traceName: name })),
    );
    const score = ({ frequency, level, traceName }: TracePeak) => {
      const earlier = previous[lowerBound(previousHz, frequency - noiseBandwidthHz)];
      const wasRead = earlier?.traceName === traceName && earlier.frequency <= frequency + noiseBandwidthHz;
      return level + (wasRead ? CHANNEL_HYSTERESIS_DB : 0);
    };
    const peaks: TracePeak[] = [];
    for (const peak of found.sort((a, b) => a.frequency - b.frequency)) {
      const last = peaks.at(-1);
      if (!last || peak.frequency - last.frequency > noiseBandwidthHz) peaks.push(peak);
      else if (score(peak) > score(last)) peaks[peaks.length - 1] = peak;
    }
    this.#peaks = peaks;
    return peaks;
  }
}
