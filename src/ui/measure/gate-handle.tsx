import { useState } from "preact/hooks";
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
  // A new gate designs the correction again, so a drag reports its position only when it ends.
  const [draggedMs, setDraggedMs] = useState<number>();
  const ms = Math.min(draggedMs ?? gateMs ?? Number.POSITIVE_INFINITY, unitMs * scale.xAxis.range.to - directMs);
  const left = `${scale.x((directMs + ms) / unitMs) / scale.pixelRatio}px`;
  const rounded = (to: number) => Number(Math.max(RANGES.gate.min, to).toPrecision(3));
  return (
    <>
      {(draggedMs ?? gateMs) !== undefined && <i class="gated" style={{ left }} />}
      <button
        type="button"
        class="handle gate"
        aria-label="Gate handle"
        title="Drag it, or use the arrow keys, to keep reflections out of the magnitude, the phase, the group delay and the correction"
        style={{ left }}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={(event) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          const { x } = scale.fractionsAt(
            event,
            (event.currentTarget.parentElement as HTMLElement).getBoundingClientRect(),
          );
          setDraggedMs(rounded(unitMs * scale.xAxis.valueAt(Math.min(1, x)) - directMs));
        }}
        onLostPointerCapture={() => {
          if (draggedMs !== undefined) onChange(draggedMs);
          setDraggedMs(undefined);
        }}
        onKeyDown={(event) => {
          const factor = KEY_FACTORS[event.key];
          if (factor === undefined) return;
          event.stopPropagation();
          onChange(rounded(ms * factor));
        }}
      >
        {draggedMs === undefined ? "Gate" : `${draggedMs} ms`}
      </button>
    </>
  );
}
