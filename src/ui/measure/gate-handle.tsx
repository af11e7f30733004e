import type { Scale } from "../../charts/scale.ts";
import { RANGES } from "../../option-ranges.ts";

interface GateProps {
  scale: Scale;
  /** Of the direct sound, in the plot's units, of which `perMs` make a ms. */
  direct: number;
  perMs: number;
  gateMs: number | undefined;
  onChange(gateMs: number): void;
}

const KEY_FACTORS: Record<string, number | undefined> = { ArrowLeft: 1 / 1.1, ArrowRight: 1.1 };

/** Where the gate closes. With no gate it waits at the plot's right edge. */
export function GateHandle({ scale, direct, perMs, gateMs, onChange }: GateProps) {
  const ms = Math.min(gateMs ?? Number.POSITIVE_INFINITY, (scale.xAxis.range.to - direct) / perMs);
  const left = `${scale.x(direct + perMs * ms) / scale.pixelRatio}px`;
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
          change((scale.xAxis.valueAt(Math.min(1, x)) - direct) / perMs);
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
