import type { Scale } from "../../charts/scale.ts";
import { RANGES } from "../../option-ranges.ts";

export interface Gate {
  /** The arrival time of the direct sound. */
  directMs: number;
  /** How long after the direct sound the gate closes. */
  gateMs: number | undefined;
  onChange(gateMs: number): void;
}

const KEY_FACTORS: Record<string, number | undefined> = { ArrowLeft: 1 / 1.1, ArrowRight: 1.1 };

/** Marks the time at which the gate closes, or the plot's right edge if there is no gate. `unitMs` is the x axis's unit. */
export function GateHandle({ scale, unitMs, directMs, gateMs, onChange }: Gate & { scale: Scale; unitMs: number }) {
  const ms = Math.min(gateMs ?? Number.POSITIVE_INFINITY, unitMs * scale.xAxis.range.to - directMs);
  const left = `${scale.x((directMs + ms) / unitMs) / scale.pixelRatio}px`;
  const change = (to: number) => onChange(Number(Math.max(RANGES.gate.min, to).toPrecision(3)));
  return (
    <>
      {gateMs !== undefined && <i class="gated" style={{ left }} />}
      <button
        type="button"
        class="handle gate"
        aria-label="Gate handle"
        title="Drag it, or use the arrow keys, to keep reflections out of the magnitude, the phase and the group delay"
        style={{ left }}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={(event) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          const { x } = scale.fractionsAt(
            event,
            (event.currentTarget.parentElement as HTMLElement).getBoundingClientRect(),
          );
          change(unitMs * scale.xAxis.valueAt(Math.min(1, x)) - directMs);
        }}
        onKeyDown={(event) => {
          const factor = KEY_FACTORS[event.key];
          if (factor === undefined) return;
          event.stopPropagation();
          change(ms * factor);
        }}
      >
        Gate
      </button>
    </>
  );
}
