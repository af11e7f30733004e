import { useEffect, useRef } from "preact/hooks";
import { switchMap, tap } from "rxjs";
import type { Level } from "../../analysis/meters/level.ts";
import { formatNumber } from "../../charts/readouts.ts";
import { Swatch } from "../controls/controls.tsx";
import { subscribeTo, useReadout, useValue } from "../controls/hooks.ts";
import { clearedContext, observeSurface } from "../plots/canvas.ts";
import type { SharedState } from "../state/shared-state.ts";
import { channelColour } from "../state/trace.ts";
import { drawMeterBars, drawMeterScale } from "./meter-bars.ts";

const LOWEST_FIGURE_DB = -200;
/** With more channels than this, the figures are listed in a table beside the channels' names. */
const MAX_SIDE_BY_SIDE = 2;
const FIGURES = [
  ["Peak", "heldPeakDb"],
  ["RMS", "rmsDb"],
] as const;

interface FiguresProps {
  names: readonly string[];
  meters: readonly Level[];
}

function Figure({ name, db = Number.NEGATIVE_INFINITY }: { name: string; db?: number }) {
  return (
    <output aria-label={name} aria-live="off">
      {db < LOWEST_FIGURE_DB ? "–" : formatNumber(db, db <= -99.95 ? 0 : 1)}
    </output>
  );
}

function FigureRows({ names, meters }: FiguresProps) {
  return FIGURES.map(([title, key]) => (
    <div key={key} class="figures">
      <span class="muted">{title}</span>
      {names.length === 0 && "–"}
      {names.map((name, channel) => (
        <Figure key={name} name={`${name} ${title}`} db={meters[channel]?.[key]} />
      ))}
    </div>
  ));
}

function FigureTable({ names, meters }: FiguresProps) {
  return (
    <div class="rows">
      <table>
        <thead>
          <tr>
            <td />
            {FIGURES.map(([title]) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {names.map((name, channel) => (
            <tr key={name}>
              <th>
                <Swatch colour={channelColour(channel)} />
                {name}
              </th>
              {FIGURES.map(([title, key]) => (
                <td key={key}>
                  <Figure name={`${name} ${title}`} db={meters[channel]?.[key]} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Meters({ engine, view }: Pick<SharedState, "engine" | "view">) {
  const bars = useRef<HTMLCanvasElement>(null);
  const meters = useReadout(view.meters$);
  const names = useValue(view.source.channelNames$);
  const wide = names.length > MAX_SIDE_BY_SIDE;
  const clipped = meters.some((meter) => meter.clipped > 0 || meter.over);

  useEffect(() => {
    const canvas = bars.current as HTMLCanvasElement;
    const drawn$ = observeSurface(canvas).pipe(
      switchMap((surface) => {
        const context = clearedContext(canvas, surface);
        drawMeterScale(context, surface);
        return view.meters$.pipe(tap((readings) => drawMeterBars(context, surface, readings)));
      }),
    );
    return subscribeTo(drawn$);
  }, [view]);

  const Figures = wide ? FigureTable : FigureRows;
  return (
    <section
      class={`meters ${wide ? "wide" : ""}`}
      aria-label="Level meters of the input, in dBFS"
      title="The input, before any filter"
    >
      <button
        type="button"
        class={`clip ${clipped ? "lit" : ""}`}
        title="Lights when a sample, or a peak between two, reaches full scale. Click to clear it."
        onClick={() => engine.send("resetClipping")}
      >
        {clipped ? "Clipped" : "Clip"}
      </button>
      <div class="layers">
        <canvas ref={bars} />
      </div>
      <Figures names={names} meters={meters} />
    </section>
  );
}
