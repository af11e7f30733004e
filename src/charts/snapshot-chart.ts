import { halfBand } from "../analysis/spectrum/bands.ts";
import { baseUnit, curveOf, titleOf, unitOfSnapshot } from "../formats/snapshot/curves.ts";
import type { Snapshot } from "../formats/snapshot/schema.ts";
import { flawsOf, methodOf } from "./describe-snapshot.ts";
import { type AxisOptions, frequencyAxisFor } from "./frequency-axis.ts";
import { formatRate } from "./readouts.ts";
import type { SpectrumChart } from "./svg.ts";
import { lineOf, pointsOf, type Trace } from "./trace.ts";

export interface ChartOptions extends AxisOptions {
  /** If this is set, the chart shows the snapshot's bands, of which there are this many per octave. */
  readonly bands?: number;
  /** The smoothing as a fraction of an octave: 6 means 1/6 octave. */
  readonly smoothing?: number;
}

export function chartOf(
  snapshot: Snapshot,
  { bands: perOctave, smoothing, ...options }: ChartOptions = {},
): SpectrumChart {
  const traceOf = (name: string, levels: readonly number[]) => ({
    name,
    ...lineOf(curveOf(snapshot, levels), smoothing),
  });
  const traces = snapshot.channels.flatMap(({ name = "Level", levels, maxima, bands }): Trace[] => {
    if (!bands?.length || !perOctave)
      return [traceOf(name, levels), ...(maxima ? [traceOf(`${name} maximum`, maxima)] : [])];
    const [x, y] = [bands.map(({ frequency }) => frequency), bands.map(({ level }) => level)];
    return [{ name, x, y, bands: { edgeRatio: halfBand(perOctave) } }];
  });
  const curves = perOctave
    ? traces.map(pointsOf).map(({ x, y }) => ({ frequencies: x, levels: y }))
    : snapshot.channels.map(({ levels }) => curveOf(snapshot, levels));
  const detail = perOctave ? [`1/${perOctave} octave bands`] : smoothing ? [`smoothed to 1/${smoothing} octave`] : [];
  const method = perOctave && snapshot.bandsPerOctave ? detail : [...methodOf(snapshot), ...detail];
  const rate = snapshot.sampleRate > 0 ? [formatRate(snapshot.sampleRate)] : [];
  return {
    title: titleOf(snapshot),
    subtitle: [...rate, ...method, ...flawsOf(snapshot)].join(", "),
    frequency: frequencyAxisFor(curves, options),
    unit: perOctave ? baseUnit(snapshot) : unitOfSnapshot(snapshot),
    traces,
  };
}
