import type { SpectrumChart } from "../../charts/svg.ts";
import type { SnapshotsProps } from "./props.ts";
import { verdictOn } from "./verdict.ts";

type PlotState = Pick<SnapshotsProps, "settings" | "engine" | "view" | "plot" | "library">;

/** Returns the plot as a chart to save, with its tolerance and its verdict if it has them. */
export function plotChart({ settings, engine, view, plot, library }: PlotState): SpectrumChart {
  const pair = library.compared$.value;
  const live = { spectra: view.spectra$.value, isStale: view.mode$.value === "stale" };
  const verdict = verdictOn(pair, settings.value, live);
  const outcome = verdict?.passes === undefined ? "" : verdict.passes ? "Pass. " : "Fail. ";
  const source = engine.running?.source.name ?? "Earglass";
  const time = new Date().toLocaleString();
  return {
    title: pair ? `${pair.compared?.name ?? source} against ${pair.reference.name}` : source,
    subtitle: verdict ? `${outcome}${verdict.details} ${time}` : time,
    unit: plot.unit,
    // A saved plot shows true levels, so it is not tilted. Its legend would leave out a dashed trace.
    traces: plot.visible.map((trace) => ({ ...trace, tilt: 0, dashed: false })),
    tolerance: verdict && settings.value.comparison,
    ...view.axes.current$.value,
  };
}
