import { distinctUntilKeyChanged, map, type Observable } from "rxjs";
import { Axis } from "../../charts/axis.ts";
import { formatSigned } from "../../charts/readouts.ts";
import type { Surface } from "../../charts/scale.ts";
import { Scale } from "../../charts/scale.ts";
import type { Waveform } from "../../live/analysis/oscilloscope.ts";
import { BEFORE_TRIGGER } from "../../live/analysis/oscilloscope.ts";
import { RANGES } from "../../option-ranges.ts";
import { Field, NumberInput } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { colour, hairlineWidth, useCanvas } from "../plots/canvas.ts";
import { drawTraces } from "../plots/draw-traces.ts";
import { drawGrid } from "../plots/grid.ts";
import type { Analysis } from "../state/analysis.ts";
import type { SharedState } from "../state/shared-state.ts";
import type { StyledTrace } from "../state/trace.ts";
import { channelColour, shownChannels, showsMidSide } from "../state/trace.ts";

/** The panes that show the samples themselves: the oscilloscope, and the stereo picture. */

const MIN_REACH = 1e-6;

/** In steps of 1, 2 and 5, so that a scale mostly stands still. */
function roundedUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((step) => step * decade >= value) ?? 10);
}

/** Each wave with the recent peak, which rises at once and falls slowly. */
function reachOf(shown$: Observable<Analysis>): Observable<[Waveform | undefined, number]> {
  let held = MIN_REACH;
  return shown$.pipe(
    distinctUntilKeyChanged("wave"),
    map(({ wave }) => {
      held = Math.max(MIN_REACH, 0.97 * held);
      for (const samples of wave?.channels ?? []) for (const sample of samples) held = Math.max(held, Math.abs(sample));
      return [wave, held];
    }),
  );
}

export function ScopePane({ settings, view }: Pick<SharedState, "settings" | "view">) {
  const { scopeMs, channels } = useValue(settings.all$);
  const isFree = useReadout(view.shown$).wave?.trigger === undefined;
  const canvas = useCanvas(
    () => reachOf(view.shown$),
    (context, surface, [wave, reach]) => {
      const time = new Axis({ from: -BEFORE_TRIGGER * scopeMs, to: (1 - BEFORE_TRIGGER) * scopeMs });
      const scale = new Scale(time, new Axis({ from: -roundedUp(reach), to: roundedUp(reach) }), surface);
      drawGrid(context, scale, "ms");
      if (wave === undefined) return;
      const { length } = wave.channels[0];
      const zero = wave.trigger ?? BEFORE_TRIGGER * length;
      const x = Float64Array.from({ length }, (_, n) => (1000 * (n - zero)) / wave.sampleRate);
      const traces = shownChannels(showsMidSide(channels) ? "left-right" : channels, wave.channels.length).map(
        (index): StyledTrace => ({
          name: "",
          unit: "",
          colour: channelColour(index),
          style: "line",
          x,
          y: wave.channels[index],
        }),
      );
      drawTraces(context, scale, traces);
    },
    [view, scopeMs, channels],
  );
  return (
    <>
      <div class="pane-title">
        <Field label="Time shown">
          <NumberInput {...RANGES.scopeTime} value={scopeMs} onChange={(ms) => settings.change({ scopeMs: ms })} />
        </Field>
        <span class="muted">{isFree ? "No trigger" : "Triggered on the first channel, rising"}. Full scale is 1.</span>
      </div>
      <div class="layers pane">
        <canvas ref={canvas} role="img" aria-label="Oscilloscope" />
      </div>
    </>
  );
}

/** Mid runs upright and side across, so mono is a vertical line. */
function drawStereo(
  context: CanvasRenderingContext2D,
  { width, height, pixelRatio }: Surface,
  wave: Waveform | undefined,
  reach: number,
): void {
  const radius = Math.min(width, height) / 2 - 10 * pixelRatio;
  context.translate(Math.round(width / 2), Math.round(height / 2));
  context.strokeStyle = colour("grid-major");
  context.lineWidth = hairlineWidth({ pixelRatio });
  context.stroke(
    new Path2D(`M0 ${-radius}L${radius} 0L0 ${radius}L${-radius} 0ZM0 ${-radius}V${radius}M${-radius} 0H${radius}`),
  );
  context.fillStyle = colour("muted");
  context.textAlign = "center";
  for (const [text, side] of [
    ["L", -1],
    ["R", 1],
  ] as const)
    context.fillText(text, side * 0.6 * radius, -0.6 * radius);
  const [left = [], right = left] = wave?.channels ?? [];
  const gain = radius / (2 * reach);
  context.fillStyle = colour("channel-1", 0.63);
  for (let n = 0, step = Math.ceil(left.length / 2000); n < left.length; n += step)
    context.fillRect(gain * (right[n] - left[n]), -gain * (left[n] + right[n]), 1.2 * pixelRatio, 1.2 * pixelRatio);
}

export function StereoPane({ view }: Pick<SharedState, "view">) {
  const { correlation, channels = [] } = useReadout(view.shown$).wave ?? {};
  const canvas = useCanvas(
    () => reachOf(view.shown$),
    (context, surface, [wave, reach]) => drawStereo(context, surface, wave, reach),
    [view],
  );
  const reason = channels.length === 1 ? "The input has one channel." : "A channel is silent.";
  return (
    <div class="pane stereo">
      <div class="layers">
        <canvas ref={canvas} role="img" aria-label="Stereo picture" />
      </div>
      <div class="correlation">
        <span class="muted">Correlation{channels.length > 2 && " of the first two channels"}</span>
        <output aria-label="Correlation" aria-live="off">
          {correlation === undefined ? "–" : formatSigned(correlation, 2)}
        </output>
        <div class="gauge">
          {correlation !== undefined && (
            <i class={correlation < 0 ? "danger" : "good"} style={{ left: `${50 + 50 * correlation}%` }} />
          )}
        </div>
        <div class="ends muted">
          <span>−1, opposed</span>
          <span>0</span>
          <span>+1, mono</span>
        </div>
        {correlation === undefined && <span class="muted">{reason}</span>}
      </div>
    </div>
  );
}
