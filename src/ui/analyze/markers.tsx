/** Labels the strongest peaks, and draws lines at the harmonics of the strongest one. */

import { traceY } from "../../charts/line.ts";
import { formatFrequency, formatNote } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import type { Settings } from "../../formats/settings.ts";
import type { Spectra } from "../../live/analysis/live-analysis.ts";
import { useReadout, useValue } from "../controls/hooks.ts";
import { liveCurve, shownSignal } from "../state/live-traces.ts";
import type { Moment } from "../state/spectrograms.ts";
import type { DisplaySettings } from "../state/trace.ts";
import type { ViewState } from "../state/view-state.ts";

const MAX_MARKERS = 5;
const HARMONIC_ORDERS = Array.from({ length: 20 }, (_, index) => index + 1);
/** The size of a label in CSS pixels. */
const LABEL = { width: 84, height: 40 };

/** Returns the peaks of the moment or of the first channel on the plot, and the width of the bins. */
function shownPeaks(spectra: Spectra | undefined, moment: Moment | undefined, display: DisplaySettings) {
  if (moment || !spectra) return { peaks: moment?.peaks ?? [], bins: moment?.bins };
  const { reading, channels } = shownSignal(spectra, display);
  const [{ index }] = channels;
  return {
    peaks: reading.channels[index].peaks,
    bins: display.view === "bands" ? undefined : liveCurve(reading, index).bins,
  };
}

export function Markers({ view, settings, scale }: { view: ViewState; settings: Settings; scale: Scale }) {
  const { peaks, bins } = shownPeaks(useReadout(view.spectra$), useValue(view.moment$), settings);
  const xOf = (hz: number) => scale.x(hz) / scale.pixelRatio;
  const inView = (hz: number) => scale.x(hz) >= scale.left && scale.x(hz) <= scale.right;
  // Peaks are on the tone scale, and the trace may be on the density scale.
  const traceOffsetDb = bins?.density ? -10 * Math.log10(bins.noiseBandwidthHz) : 0;

  // A label that would cover a stronger peak's is left out.
  const labels: { hz: number; x: number; y: number }[] = [];
  for (const { frequency: hz, level: db } of settings.peakMarkers ? peaks : []) {
    const x = xOf(hz);
    const y = Math.max(LABEL.height, traceY(settings, scale, hz, db + traceOffsetDb) / scale.pixelRatio);
    const covers = labels.some((other) => Math.abs(other.x - x) < LABEL.width && Math.abs(other.y - y) < LABEL.height);
    if (inView(hz) && !covers && y * scale.pixelRatio < scale.bottom && labels.length < MAX_MARKERS)
      labels.push({ hz, x, y });
  }
  const orders = settings.harmonicMarkers && peaks[0] ? HARMONIC_ORDERS : [];
  return (
    <>
      {orders.map((order) => {
        const hz = order * peaks[0].frequency;
        const labelFits = xOf(hz + peaks[0].frequency) - xOf(hz) > 15;
        return (
          inView(hz) && (
            <span key={order} class="harmonic" style={{ left: `${xOf(hz)}px` }}>
              {labelFits && order}
            </span>
          )
        );
      })}
      {labels.map(({ hz, x, y }, rank) => (
        <span key={rank} class="marker" style={{ left: `${x}px`, top: `${y}px` }}>
          {formatFrequency(hz)} <span class="muted">{formatNote(hz)}</span>
        </span>
      ))}
    </>
  );
}
