import { traceY } from "../../charts/line.ts";
import { formatFrequency, formatLevel, formatNote, formatSigned } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { Swatch } from "../controls/controls.tsx";
import type { CursorReading } from "../state/cursor.ts";
import { colour, hairlineWidth } from "./canvas.ts";

/** A lower level is silence. Summing silent bins into a band raises them well above −300 dB. */
const LOWEST_LEVEL_DB = -200;

/** Draws a vertical line at the cursor, and a dot on each trace. */
export function drawCursor(
  context: CanvasRenderingContext2D,
  scale: Scale,
  { hz, points }: CursorReading,
  lineColour = "muted",
): void {
  const x = scale.x(hz);
  if (x < scale.left || x > scale.right) return;
  context.fillStyle = colour(lineColour, 0.56);
  context.fillRect(Math.floor(x), scale.top, hairlineWidth(scale), scale.height);
  for (const { trace, level } of points.toReversed()) {
    const y = traceY(trace, scale, hz, level);
    if (y > scale.bottom) continue;
    context.fillStyle = colour(trace.colour);
    context.beginPath();
    context.arc(x, y, 3 * scale.pixelRatio, 0, 2 * Math.PI);
    context.fill();
  }
}

/** The cursor's readings, which replace the legend above the plot. With an `anchor`, the differences from it are added. */
export function CursorLabel({ reading: { hz, points }, anchor }: { reading: CursorReading; anchor?: CursorReading }) {
  const [first] = points;
  const delta = (name: string, level: number) => {
    const before = anchor?.points.find(({ trace }) => trace.name === name);
    return (
      before &&
      Math.min(level, before.level) >= LOWEST_LEVEL_DB && (
        <span class="change"> Δ {formatSigned(level - before.level, 2)}</span>
      )
    );
  };
  // A unit is written only if the level before it has another one.
  const unitAt = (index: number) => {
    const previous = points.slice(0, index).findLast(({ level }) => level >= LOWEST_LEVEL_DB);
    return previous?.trace.unit === points[index].trace.unit ? "" : points[index].trace.unit;
  };
  return (
    <div class="cursor" role="note" aria-label="Cursor">
      <span>
        <b>{formatFrequency(hz)}</b> <span class="muted">{formatNote(hz)}</span>
        {anchor && (
          <span class="change">
            {" "}
            Δ {formatSigned(hz - anchor.hz, 1)} Hz
            {hz > 0 && anchor.hz > 0 && `, ${formatSigned(Math.log2(hz / anchor.hz), 2)} oct`}
          </span>
        )}{" "}
      </span>
      {points.map(({ trace, level }, index) => (
        <span key={index}>
          <span class="muted">
            <Swatch colour={trace.colour} faint={trace.style === "faint"} />
            {trace.name}
          </span>{" "}
          {level < LOWEST_LEVEL_DB ? "–" : formatLevel(level, unitAt(index)).trim()}
          {delta(trace.name, level)}{" "}
        </span>
      ))}
      {first?.trace.bands?.narrow?.[first.bin] && <span class="warning">Too narrow for so short a sound or FFT</span>}
      {first?.trace.coherence && <span class="muted">Coherence {first.trace.coherence[first.bin].toFixed(2)}</span>}
    </div>
  );
}
