import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Range } from "../../charts/axis.ts";
import { Axis, UNLIMITED } from "../../charts/axis.ts";
import { heatColour } from "../../charts/heat.ts";
import { formatFrequency, formatNumber } from "../../charts/readouts.ts";
import { Scale } from "../../charts/scale.ts";
import type { Line } from "../../charts/svg.ts";
import { defaultRange, yRange } from "../../charts/view-chart.ts";
import { lowerBound } from "../../dsp/curve.ts";
import type { MeasurementView } from "../../measure/views/view.ts";
import { StrongestPeak } from "../panes/headline.tsx";
import { colour, useCanvas } from "../plots/canvas.ts";
import { wavePath } from "../plots/draw-traces.ts";
import { drawGrid } from "../plots/grid.ts";
import { channelColour } from "../state/trace.ts";
import type { ViewState } from "../state/view-state.ts";

/** Any view of a measurement but the magnitude, with its own legend and cursor. */

interface ViewPlotProps {
  view: ViewState;
  chart: MeasurementView;
  /** Of a view over time, in seconds. */
  range?: Range;
  /** It follows the unit. */
  note?: string;
  /** What lies over the plot, such as a handle. */
  children?(scale: Scale): ComponentChildren;
}

const INKS = 8;
const MAX_IN_LEGEND = 12;

/** In the units that are shown, which are ms for short times. */
function linesOf(chart: MeasurementView, acrossFactor: number): (Line & { ink(): string; belongsTo: string })[] {
  const x = Float64Array.from(chart.x, (place) => acrossFactor * place);
  const named = chart.traces.filter(({ dashed }) => !dashed);
  let place = -1;
  return chart.traces.map((trace) => {
    if (!trace.dashed) place++;
    const own = place;
    // Of many, the colour map shows their order.
    const ink = () =>
      named.length > INKS ? heatColour(0.88 - (0.6 * own) / (named.length - 1)) : colour(channelColour(own));
    return {
      ...trace,
      x,
      y: chart.unit === "s" ? Float64Array.from(trace.y, (value) => 1000 * value) : trace.y,
      ink,
      belongsTo: named[own].name,
    };
  });
}

export function ViewPlot({ view, chart, range = defaultRange(chart), note, children }: ViewPlotProps) {
  const [scale, setScale] = useState<Scale>();
  const [hidden, setHidden] = useState<readonly string[]>([]);
  const [pointed, setPointed] = useState<number>();
  const inTime = chart.xQuantity === "time";
  const factor = inTime && range.to - range.from < 2 ? 1000 : 1;
  const acrossUnit = inTime ? (factor === 1 ? "s" : "ms") : "Hz";
  const unit = chart.unit === "s" ? "ms" : chart.unit;
  const lines = useMemo(() => linesOf(chart, factor), [chart, factor]);
  const shown = lines.filter(({ belongsTo }) => !hidden.includes(belongsTo));
  const canvas = useCanvas(
    () => view.axes.current$,
    (context, surface, { frequency }) => {
      const across = inTime ? new Axis({ from: factor * range.from, to: factor * range.to }, UNLIMITED) : frequency;
      const upright = yRange(chart, lines, across);
      const drawn = new Scale(
        { frequency: across, level: new Axis(upright.to > upright.from ? upright : { from: -1, to: 1 }, UNLIMITED) },
        surface,
      );
      setScale(drawn);
      drawGrid(context, drawn, acrossUnit);
      context.beginPath();
      context.rect(drawn.left, drawn.top, drawn.width, drawn.height);
      context.clip();
      context.lineJoin = "bevel";
      for (const line of shown.toReversed()) {
        context.strokeStyle = line.ink();
        context.globalAlpha = line.dashed ? 0.6 : 1;
        context.lineWidth =
          (line === shown[0] && line.x.length < drawn.width ? 2 : 1) * Math.max(1, Math.floor(surface.ratio));
        context.setLineDash(line.dashed ? [4 * surface.ratio, 3 * surface.ratio] : []);
        context.stroke(wavePath({ frequencies: line.x, levels: line.y }, drawn));
      }
    },
    [lines, hidden, range.from, range.to],
  );
  const point = pointed === undefined ? undefined : Math.min(chart.x.length - 1, lowerBound(lines[0].x, pointed));
  const named = lines.filter(({ dashed }) => !dashed);
  const toggle = (name: string) =>
    setHidden(hidden.includes(name) ? hidden.filter((each) => each !== name) : [...hidden, name]);
  const reading = (value: number) =>
    Number.isNaN(value)
      ? "–"
      : formatNumber(value, unit === "dB" || unit === "degrees" ? 1 : Math.abs(value) < 1 ? 4 : 2);
  return (
    <>
      <div class="headline">
        <div class="legend">
          <span>
            {chart.quantity}
            {[unit, note].map((text) => text && `, ${text}`)}
            {point !== undefined && (
              <b>
                {" "}
                at {inTime ? `${formatNumber(lines[0].x[point], 3)} ${acrossUnit}` : formatFrequency(lines[0].x[point])}
              </b>
            )}
          </span>
          {named.slice(0, MAX_IN_LEGEND).map(({ name, y, ink }) => (
            <button
              key={name}
              type="button"
              class="trace"
              aria-pressed={!hidden.includes(name)}
              onClick={() => toggle(name)}
            >
              <i class="swatch" style={{ background: ink() }} />
              <span>
                {name} {point !== undefined && reading(y[point])}
              </span>
            </button>
          ))}
        </div>
        <StrongestPeak view={view} hidden />
      </div>
      <div
        class="layers plot"
        onPointerMove={({ offsetX, offsetY, target }) => {
          const share = target === canvas.current ? scale?.sharesAt(offsetX, offsetY).frequency : undefined;
          setPointed(share !== undefined && share >= 0 && share <= 1 ? scale?.frequency.valueAt(share) : undefined);
        }}
        onPointerLeave={() => setPointed(undefined)}
      >
        <canvas ref={canvas} role="img" aria-label={chart.quantity} />
        {scale && point !== undefined && (
          <i class="harmonic" style={{ left: `${scale.x(lines[0].x[point]) / scale.ratio}px` }} />
        )}
        {scale && children?.(scale)}
      </div>
    </>
  );
}
