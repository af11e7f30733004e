import { useMemo, useState } from "preact/hooks";
import { heatColour } from "../../charts/heat.ts";
import { formatFrequency, formatNumber } from "../../charts/readouts.ts";
import { Scale } from "../../charts/scale.ts";
import { colourIndices } from "../../charts/trace.ts";
import { fitYAxis, plottedView } from "../../charts/view-chart.ts";
import { lowerBound } from "../../dsp/curve.ts";
import type { MeasurementView } from "../../measure/views/view.ts";
import { StrongestPeak } from "../panes/headline.tsx";
import { colour, useCanvas } from "../plots/canvas.ts";
import { drawTraces } from "../plots/draw-traces.ts";
import { positionOf } from "../plots/gestures.ts";
import { drawGrid } from "../plots/grid.ts";
import { CHANNEL_COLOURS, channelColour } from "../state/trace.ts";
import type { ViewState } from "../state/view-state.ts";
import { type Gate, GateHandle } from "./gate-handle.tsx";

interface ViewPlotProps {
  view: ViewState;
  chart: MeasurementView;
  /** A remark that the legend shows after the unit. */
  note?: string;
  /** If this is given, a view over time gets a handle for the gate. */
  gate?: Gate;
}

const MAX_LEGEND_ENTRIES = 12;

/** If there are more traces than the theme has colours, a colour map shows their order. */
const traceColour = (index: number, count: number) =>
  count > CHANNEL_COLOURS ? heatColour(0.88 - (0.6 * index) / (count - 1)) : channelColour(index);

/** Plots any view of a measurement except the magnitude, with a legend and a cursor of its own. */
export function ViewPlot({ view, chart, note, gate }: ViewPlotProps) {
  const [scale, setScale] = useState<Scale>();
  const [hidden, setHidden] = useState<readonly string[]>([]);
  const [cursorX, setCursorX] = useState<number>();
  const { traces, xAxis, xUnit, yUnit } = useMemo(() => plottedView(chart), [chart]);
  const [{ x }] = traces;
  const solid = traces.filter(({ dashed }) => !dashed);
  const shown = colourIndices(traces).flatMap((owner, index) =>
    hidden.includes(solid[owner].name)
      ? []
      : [{ ...traces[index], unit: yUnit, colour: traceColour(owner, solid.length) }],
  );
  const canvas = useCanvas(
    () => view.axes.current$,
    (context, surface, { frequency }) => {
      const shownAxis = xUnit === "Hz" ? frequency : xAxis;
      const newScale = new Scale(shownAxis, fitYAxis(chart, traces, shownAxis), surface);
      // A bold line would blur points that are denser than the pixels.
      const firstStyle = x.length < newScale.width ? "bold" : "line";
      const styled = shown.map((trace, index) => ({ ...trace, style: index === 0 ? firstStyle : "line" }) as const);
      setScale(newScale);
      drawGrid(context, newScale, xUnit);
      drawTraces(context, newScale, styled);
    },
    [traces, hidden],
  );

  const point = cursorX === undefined ? undefined : Math.min(x.length - 1, lowerBound(x, cursorX));
  const toggle = (name: string) =>
    setHidden(hidden.includes(name) ? hidden.filter((each) => each !== name) : [...hidden, name]);
  const decimalsFor = (value: number) => (yUnit === "dB" || yUnit === "degrees" ? 1 : Math.abs(value) < 1 ? 4 : 2);
  const reading = (value: number) => (Number.isNaN(value) ? "–" : formatNumber(value, decimalsFor(value)));
  return (
    <>
      <div class="headline">
        <div class="legend">
          <span>
            {chart.quantity}
            {[yUnit, note].map((text) => text && `, ${text}`)}
            {point !== undefined && (
              <b> at {xUnit !== "Hz" ? `${formatNumber(x[point], 3)} ${xUnit}` : formatFrequency(x[point])}</b>
            )}
          </span>
          {solid.slice(0, MAX_LEGEND_ENTRIES).map(({ name, y }, index) => (
            <button
              key={name}
              type="button"
              class="trace"
              aria-pressed={!hidden.includes(name)}
              onClick={() => toggle(name)}
            >
              <i class="swatch" style={{ background: colour(traceColour(index, solid.length)) }} />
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
        onPointerMove={(event) => {
          const fraction = scale && event.target === canvas.current ? positionOf(event, scale).x : -1;
          setCursorX(fraction >= 0 && fraction <= 1 ? scale?.xAxis.valueAt(fraction) : undefined);
        }}
        onPointerLeave={() => setCursorX(undefined)}
      >
        <canvas ref={canvas} role="img" aria-label={chart.quantity} />
        {scale && point !== undefined && (
          <i class="harmonic" style={{ left: `${scale.x(x[point]) / scale.pixelRatio}px` }} />
        )}
        {scale && gate && <GateHandle {...gate} scale={scale} unitMs={xUnit === "s" ? 1000 : 1} />}
      </div>
    </>
  );
}
