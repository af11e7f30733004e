/** What can be dragged on the filter's curve. */

import type { TargetedPointerEvent } from "preact";
import { useRef } from "preact/hooks";
import { formatFrequency, formatSigned } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { levelAt, logFrequencies } from "../../dsp/curve.ts";
import { BAND_LIMITS, hasGain } from "../../filter/filter.ts";
import { useValue } from "../controls/hooks.ts";
import type { FilterHistory } from "./filter-history.ts";
import type { FilterState } from "./filter-state.ts";
import { chainOf } from "./filter-state.ts";

interface Point {
  readonly hz: number;
  readonly db: number;
}

const DRAWN_FREQUENCIES = logFrequencies(20, 20000, 6);
const KEY_STEPS: Record<string, [semitones: number, db: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 0.5],
  ArrowDown: [0, -0.5],
};

/** One notch of a mouse wheel. A touchpad sends many smaller steps. */
const WHEEL_NOTCH_PIXELS = 100;
const Q_FACTOR_PER_NOTCH = 1.1;
/** A shelf or a pass band resonates as its Q rises. The wheel stops at this Q, where the resonance is about 6 dB. */
const MAX_RESONANT_WHEEL_Q = 2;

const within = (value: number, { min, max }: { min: number; max: number }) => Math.max(min, Math.min(max, value));
const tidy = (value: number) => Number(value.toPrecision(3));

type PointerEventOn = TargetedPointerEvent<HTMLElement>;

/**
 * Returns the event handlers of a draggable element. `onStart` gets the pointer's position, and returns the function
 * that gets each later one. Positions are measured against the plot as it was at the start, and stay inside that plot.
 */
function useDrag(history: FilterHistory, scale: Scale, onStart: (start: Point) => (point: Point) => void) {
  const onMove = useRef<(event: PointerEvent) => void>(null);
  return {
    onPointerDown(down: PointerEventOn) {
      down.stopPropagation();
      if (down.button !== 0) return;
      const box = (down.currentTarget.parentElement as HTMLElement).getBoundingClientRect();
      const pointAt = (event: PointerEvent): Point => {
        const { x, y } = scale.fractionsAt(event, box);
        const inside = { min: 0.002, max: 0.998 };
        return {
          hz: scale.xAxis.valueAt(within(x, inside)),
          db: scale.yAxis.valueAt(within(y, inside)),
        };
      };

      down.currentTarget.setPointerCapture(down.pointerId);
      history.dragging$.next(true);
      // The document gets this event even if the element is removed during the drag.
      document.addEventListener("lostpointercapture", () => history.dragging$.next(false), { once: true });
      const move = onStart(pointAt(down));
      onMove.current = (event) => move(pointAt(event));
    },
    onPointerMove(event: PointerEventOn) {
      if (event.currentTarget.hasPointerCapture(event.pointerId)) onMove.current?.(event);
    },
    onDblClick: (event: Event) => event.stopPropagation(),
  };
}

interface HandleProps {
  history: FilterHistory;
  onHover?(on: boolean): void;
  label: string;
  text: string;
  at: Point;
  scale: Scale;
  onMove(to: Point): void;
  onWheel?(factor: number): void;
}

function Handle({ history, label, text, at, scale, onMove, onWheel, onHover }: HandleProps) {
  const moveTo = (hz: number, db: number) => {
    const { from, to } = scale.yAxis.range;
    onMove({ hz, db: within(db, { min: Math.min(from, at.db), max: Math.max(to, at.db) }) });
  };
  // The handle moves by as much as the pointer does, so it does not jump if it was grabbed off its centre.
  const drag = useDrag(
    history,
    scale,
    (start) =>
      ({ hz, db }) =>
        moveTo((at.hz * hz) / start.hz, at.db + db - start.db),
  );
  const [x, y] = [scale.x(at.hz), within(scale.y(at.db), { min: scale.top, max: scale.bottom })];
  if (x < scale.left || x > scale.right) return null;
  return (
    <button
      type="button"
      class="handle"
      aria-label={label}
      title={`${formatFrequency(at.hz)}, ${formatSigned(at.db, 1)} dB. Drag it, or use the arrow keys.${onWheel ? " The wheel sets its Q." : ""}`}
      style={{ left: `${x / scale.pixelRatio}px`, top: `${y / scale.pixelRatio}px` }}
      {...drag}
      onPointerEnter={() => onHover?.(true)}
      onPointerLeave={() => onHover?.(false)}
      onFocus={() => onHover?.(true)}
      onBlur={() => onHover?.(false)}
      onKeyDown={(event) => {
        const step = KEY_STEPS[event.key];
        if (step === undefined) return;
        event.stopPropagation();
        moveTo(at.hz * 2 ** (step[0] / 12), at.db + step[1]);
      }}
      onWheel={(event) => {
        event.stopPropagation();
        const notches =
          event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / WHEEL_NOTCH_PIXELS : event.deltaY;
        onWheel?.(Q_FACTOR_PER_NOTCH ** -within(notches, { min: -1, max: 1 }));
      }}
    >
      {text}
    </button>
  );
}

/** Each stroke sets the curve at the sixths of an octave that it crosses. */
function DrawingSheet({ filter, scale, gainDb }: { filter: FilterState; scale: Scale; gainDb: number }) {
  const draw = (from: Point, to: Point) => {
    const [low, high] = [from, to].sort((a, b) => a.hz - b.hz);
    const stroke = { frequencies: [low.hz, high.hz], levels: [low.db - gainDb, high.db - gainDb] };
    const reach = 2 ** (1 / 12);

    filter.editChain(({ curve }) => {
      const frequencies = [...new Set([...(curve?.frequencies ?? []), ...DRAWN_FREQUENCIES])].sort((a, b) => a - b);
      const levelOf = (hz: number) =>
        hz * reach >= low.hz && hz <= high.hz * reach ? levelAt(stroke, hz) : curve ? levelAt(curve, hz) : 0;
      return { curve: { frequencies, levels: frequencies.map(levelOf) } };
    });
  };
  const drag = useDrag(filter.history, scale, (start) => {
    let previous = start;
    draw(start, start);
    return (point) => {
      draw(previous, point);
      previous = point;
    };
  });
  return <div class="sheet" {...drag} />;
}

export function FilterHandles({ filter, scale }: { filter: FilterState; scale: Scale }) {
  const wanted = useValue(filter.live.requested$);
  const drawing = useValue(filter.drawing$);
  const channel = useValue(filter.channel$);
  if (wanted === undefined || wanted.shape.kind === "impulse") return null;
  const { shape } = wanted;
  const gainDb =
    wanted.gainDb + (shape.kind === "equalizer" && channel !== undefined ? (chainOf(shape, channel).gainDb ?? 0) : 0);
  const audible = { min: 10, max: 0.995 * scale.xAxis.limits.max };

  if (shape.kind === "pass") {
    const room = shape.transitionHz ?? 0;
    const moveEdge = (index: number, hz: number) => {
      const [below, above] = [shape.edgesHz[index - 1], shape.edgesHz[index + 1]];
      const min = 1.01 * (below ? Math.max(1.05 * below, below + room) : Math.max(audible.min, room / 2));
      const max = 0.99 * (above ? Math.min(above / 1.05, above - room) : audible.max - room / 2);
      filter.reshape("pass", ({ edgesHz }) => ({ edgesHz: edgesHz.with(index, tidy(within(hz, { min, max }))) }));
    };
    return shape.edgesHz.map((hz, index) => (
      <Handle
        key={index}
        history={filter.history}
        label={`Edge ${index + 1} handle`}
        text="↔"
        at={{ hz, db: gainDb - 6 }}
        scale={scale}
        onMove={(to) => moveEdge(index, to.hz)}
      />
    ));
  }
  if (drawing) return <DrawingSheet filter={filter} scale={scale} gainDb={gainDb} />;
  return chainOf(shape, channel).bands.map((band, index) => (
    <Handle
      key={index}
      history={filter.history}
      label={`Band ${index + 1} handle`}
      text={`${index + 1}`}
      onHover={(on) => filter.hovered$.next(on ? index : undefined)}
      at={{ hz: band.frequencyHz, db: gainDb + band.gainDb }}
      scale={scale}
      onMove={({ hz, db }) =>
        filter.editBand(index, {
          frequencyHz: tidy(within(hz, audible)),
          gainDb: hasGain(band) ? Math.round(10 * (db - gainDb)) / 10 : 0,
        })
      }
      onWheel={(factor) => {
        const resonates = !["peak", "notch", "band-pass", "all-pass"].includes(band.type);
        const max = resonates ? Math.max(band.q, MAX_RESONANT_WHEEL_Q) : BAND_LIMITS.q.max;
        filter.editBand(index, { q: tidy(within(band.q * factor, { ...BAND_LIMITS.q, max })) });
      }}
    />
  ));
}
