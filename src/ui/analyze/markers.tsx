/** Labels on the strongest peaks, and lines at the harmonics of the strongest. */

import { formatFrequency, formatNote } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { useReadout, useValue } from "../controls/hooks.ts";
import { heightOf } from "../plots/draw-traces.ts";
import { shownSignal } from "../state/live-traces.ts";
import type { App } from "../window/app.ts";

const MAX_MARKERS = 5;
const MAX_HARMONICS = 20;
/** In CSS pixels. */
const LABEL = { width: 84, height: 40 };

export function Markers({ app, scale }: { app: App; scale: Scale }) {
  const settings = useValue(app.settings.all$);
  const spectra = useReadout(app.input.spectra$);
  if (!spectra || app.content.relative$.value || app.pictures.moment$.value) return null;
  const { reading, channels } = shownSignal(spectra, settings);
  const { peaks } = reading.channels[channels[0].index];
  const xOf = (hz: number) => scale.x(hz) / scale.ratio;
  const inView = (hz: number) => scale.x(hz) >= scale.left && scale.x(hz) <= scale.right;
  const toTrace =
    reading.settings.scale === "density" && settings.view !== "bands" ? -10 * Math.log10(reading.noiseBandwidthHz) : 0;

  // A label that would cover a stronger peak's is left out.
  const labels: { hz: number; x: number; y: number }[] = [];
  for (const { frequency: hz, level: db } of settings.peakMarkers ? peaks : []) {
    const [x, y] = [xOf(hz), Math.max(LABEL.height, heightOf(settings, scale, hz, db + toTrace) / scale.ratio)];
    const covers = labels.some((other) => Math.abs(other.x - x) < LABEL.width && Math.abs(other.y - y) < LABEL.height);
    if (inView(hz) && !covers && y * scale.ratio < scale.bottom && labels.length < MAX_MARKERS)
      labels.push({ hz, x, y });
  }
  const orders = Array.from(
    { length: settings.harmonicMarkers && peaks[0] ? MAX_HARMONICS : 0 },
    (_, index) => index + 1,
  );
  return (
    <>
      {orders.map((order) => {
        const hz = order * peaks[0].frequency;
        const roomy = xOf(hz + peaks[0].frequency) - xOf(hz) > 15;
        return (
          inView(hz) && (
            <span key={order} class="harmonic" style={{ left: `${xOf(hz)}px` }}>
              {roomy && order}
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
