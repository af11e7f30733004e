import { distinctUntilKeyChanged, map } from "rxjs";
import { unitOf } from "../../analysis/corrections.ts";
import { Axis } from "../../charts/axis.ts";
import { Scale } from "../../charts/scale.ts";
import { extremesOf, fitLevelAxis } from "../../charts/trace.ts";
import { Swatch } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { useCanvas } from "../plots/canvas.ts";
import { drawTraces } from "../plots/draw-traces.ts";
import { drawGrid } from "../plots/grid.ts";
import type { LevelHistory, LiveResults } from "../state/live-results.ts";
import type { SharedState } from "../state/shared-state.ts";
import { channelColour, type StyledTrace } from "../state/trace.ts";

const SPAN_DB = { min: 30, max: 70 };
/** The axis does not follow the levels any lower than this. */
const MIN_TOP_DB = -100;

/** Returns one trace for each reading. Its x values are times in seconds, up to 0 for the newest point. */
function tracesOf({ soundLevel, loudness }: LevelHistory, names: readonly string[], unit: string): StyledTrace[] {
  const line = <Point extends { seconds: number }>(
    all: readonly Point[],
    pick: (point: Point) => number | undefined,
  ) => {
    const points = all.filter((point) => pick(point) !== undefined);
    const newestSeconds = points.at(-1)?.seconds ?? 0;
    return {
      x: points.map(({ seconds }) => seconds - newestSeconds),
      y: points.map((point) => pick(point) ?? 0),
    };
  };
  const lufs = { colour: "filtered-1", unit: "LUFS" };
  const traces: StyledTrace[] = [
    { ...lufs, name: "Short-term", style: "line", ...line(loudness, (point) => point.shortTerm) },
    { ...lufs, name: "Momentary", style: "faint", ...line(loudness, (point) => point.momentary) },
    ...soundLevel.map(
      (points, channel): StyledTrace => ({
        name: names.length > 1 ? `${names[channel]} Fast` : "Fast",
        colour: channelColour(channel),
        unit,
        style: channel === 0 && loudness.length === 0 ? "filled" : "line",
        ...line(points, ({ fast }) => fast),
      }),
    ),
  ];
  return traces.filter(({ y }) => y.length > 0);
}

/** Plots the sound level and the loudness over time. */
export function LevelPane({ view, settings }: Pick<SharedState, "view" | "settings">) {
  const { spectrogramSeconds: seconds } = useValue(settings.all$);
  const tracesIn = ({ levelHistory, channelNames, settings: measuredWith }: LiveResults) =>
    tracesOf(levelHistory, channelNames, unitOf("tone", measuredWith?.frame.corrections));
  const legend = tracesIn(useReadout(view.shown$));
  const canvas = useCanvas(
    () => view.shown$.pipe(distinctUntilKeyChanged("levelHistory"), map(tracesIn)),
    (context, surface, traces) => {
      const time = new Axis({ from: -seconds, to: 0 });
      const { from, to } = extremesOf(traces, time);
      const levels = fitLevelAxis({ from, to: Math.max(MIN_TOP_DB, to) }, SPAN_DB.min, SPAN_DB.max);
      const scale = new Scale(time, levels, surface);

      drawGrid(context, scale, "s");
      drawTraces(context, scale, traces);
    },
    [view, seconds],
  );

  return (
    <>
      <div class="legend pane-title">
        <span>Level over time</span>
        {legend.map((trace) => (
          <span key={trace.name}>
            <Swatch colour={trace.colour} faint={trace.style === "faint"} />
            {trace.name}, {trace.unit}
          </span>
        ))}
      </div>
      <div class="layers pane">
        <canvas ref={canvas} role="img" aria-label="Level over time" />
      </div>
    </>
  );
}
