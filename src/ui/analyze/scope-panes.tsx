import { distinctUntilKeyChanged, map, type Observable } from "rxjs";
import { Axis } from "../../charts/axis.ts";
import { formatSigned } from "../../charts/readouts.ts";
import { Scale, type Surface } from "../../charts/scale.ts";
import { BEFORE_TRIGGER, type Waveform } from "../../live/analysis/oscilloscope.ts";
import { RANGES } from "../../option-ranges.ts";
import { SettingNumber } from "../controls/bound-controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { colour, hairlineWidth, useCanvas } from "../plots/canvas.ts";
import { drawTraces } from "../plots/draw-traces.ts";
import { drawGrid } from "../plots/grid.ts";
import type { LiveResults } from "../state/live-results.ts";
import type { SharedState } from "../state/shared-state.ts";
import { channelColour, type StyledTrace, shownInputChannels } from "../state/trace.ts";
import { FROZEN_BEFORE } from "../state/view-state.ts";

/** The panes that show the samples themselves: the oscilloscope and the stereo picture. */

const MIN_PEAK = 1e-6;

/** Rounds up to 1, 2 or 5 times a power of ten, so that the scale seldom changes. */
function roundedUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((step) => step * decade >= value) ?? 10);
}

/** Emits each waveform with its recent peak, which rises at once and falls slowly. */
function withRecentPeak(shown$: Observable<LiveResults>): Observable<[Waveform | undefined, number]> {
  let recentPeak = MIN_PEAK;
  return shown$.pipe(
    distinctUntilKeyChanged("wave"),
    map(({ wave }) => {
      recentPeak = Math.max(MIN_PEAK, 0.97 * recentPeak);
      for (const samples of wave?.channels ?? [])
        for (const sample of samples) recentPeak = Math.max(recentPeak, Math.abs(sample));
      return [wave, recentPeak];
    }),
  );
}

export function ScopePane({ settings, view }: Pick<SharedState, "settings" | "view">) {
  const { scopeMs, channels } = useValue(settings.all$);
  const { wave: shown, channelNames: names } = useReadout(view.shown$);
  const frozen = useValue(view.frozen$);
  const trigger =
    shown?.trigger === undefined
      ? "No trigger"
      : `Triggered on ${shown.triggerChannel === 0 ? "the first channel" : names[shown.triggerChannel]}, rising`;
  const canvas = useCanvas(
    () => withRecentPeak(view.shown$),
    (context, surface, [wave, peak]) => {
      const time = new Axis({ from: -BEFORE_TRIGGER * scopeMs, to: (1 - BEFORE_TRIGGER) * scopeMs });
      const scale = new Scale(time, new Axis({ from: -roundedUp(peak), to: roundedUp(peak) }), surface);
      drawGrid(context, scale, "ms");
      if (wave === undefined) return;
      const { length } = wave.channels[0];
      const zero = wave.trigger ?? BEFORE_TRIGGER * length;
      const x = Float64Array.from({ length }, (_, n) => (1000 * (n - zero)) / wave.sampleRate);
      const traces = shownInputChannels(channels, wave.channels.length).map(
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
        <SettingNumber settings={settings} name="scopeMs" label="Time shown" {...RANGES.scopeTime} />
        <span class="muted">{frozen && !shown ? FROZEN_BEFORE : `${trigger}. Full scale is 1.`}</span>
      </div>
      <div class="layers pane">
        <canvas ref={canvas} role="img" aria-label="Oscilloscope" />
      </div>
    </>
  );
}

/** Draws mid on the y axis and side on the x axis, so that a mono signal is a vertical line. */
function drawStereo(
  context: CanvasRenderingContext2D,
  { width, height, pixelRatio }: Surface,
  wave: Waveform | undefined,
  peak: number,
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
  context.fillText("L", -0.6 * radius, -0.6 * radius);
  context.fillText("R", 0.6 * radius, -0.6 * radius);
  const [left = [], right = left] = wave?.channels ?? [];
  const gain = radius / (2 * peak);
  context.fillStyle = colour("channel-1", 0.63);
  for (let n = 0, step = Math.ceil(left.length / 2000); n < left.length; n += step)
    context.fillRect(gain * (right[n] - left[n]), -gain * (left[n] + right[n]), 1.2 * pixelRatio, 1.2 * pixelRatio);
}

export function StereoPane({ view }: Pick<SharedState, "view">) {
  const { correlation, channels = [] } = useReadout(view.shown$).wave ?? {};
  const canvas = useCanvas(
    () => withRecentPeak(view.shown$),
    (context, surface, [wave, peak]) => drawStereo(context, surface, wave, peak),
    [view],
  );
  const whyNoSamples = useValue(view.frozen$) ? FROZEN_BEFORE : "Waiting for the input.";
  const reason = [whyNoSamples, "The input has one channel."][channels.length] ?? "A channel is silent.";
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
