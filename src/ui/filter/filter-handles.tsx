/** The handles on the filter's curve, and the surface on which the user draws a curve. */

import type { TargetedPointerEvent } from "preact";
import { useRef } from "preact/hooks";
import { formatFrequency, formatSigned } from "../../charts/readouts.ts";
import type { Scale } from "../../charts/scale.ts";
import { type Curve, levelAt, logFrequencies } from "../../dsp/curve.ts";
import { BAND_LIMITS, hasGain } from "../../filter/filter.ts";
import { useValue } from "../controls/hooks.ts";
import type { FilterHistory } from "./filter-history.ts";
import { chainOf, type FilterState, MAX_NEW_BOOST_DB } from "./filter-state.ts";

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

const clamp = (value: number, { min, max }: { min: number; max: number }) => Math.max(min, Math.min(max, value));
const roundTo3Digits = (value: number) => Number(value.toPrecision(3));

/**
 * Returns the event handlers of a draggable element. `onStart` gets the pointer's position, and returns the function
 * that gets each later one. Positions are measured against the plot as it was at the start, and stay inside that plot.
 */
function useDrag(history: FilterHistory, scale: Scale, onStart: (start: Point) => (point: Point) => void) {
  const onMove = useRef<(event: PointerEvent) => void>(null);
  return {
    onPointerDown(down: TargetedPointerEvent<HTMLElement>) {
      down.stopPropagation();
      if (down.button !== 0) return;
      const box = (down.currentTarget.parentElement as HTMLElement).getBoundingClientRect();
      const pointAt = (event: PointerEvent): Point => {
        const { x, y } = scale.fractionsAt(event, box);
        const inside = { min: 0.002, max: 0.998 };
        return {
          hz: scale.xAxis.valueAt(clamp(x, inside)),
          db: scale.yAxis.valueAt(clamp(y, inside)),
        };
      };

      down.currentTarget.setPointerCapture(down.pointerId);
      history.dragging$.next(true);
      // The document gets this event even if the element is removed during the drag.
      document.addEventListener("lostpointercapture", () => history.dragging$.next(false), { once: true });
      const move = onStart(pointAt(down));
      onMove.current = (event) => move(pointAt(event));
    },
    onPointerMove(event: TargetedPointerEvent<HTMLElement>) {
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
    onMove({ hz, db: clamp(db, { min: Math.min(from, at.db), max: Math.max(to, at.db) }) });
  };
  // The handle moves by as much as the pointer does, so it does not jump if it was grabbed off its centre.
  const drag = useDrag(history, scale, (start) => {
    const offset = scale.xAxis.fractionOf(at.hz) - scale.xAxis.fractionOf(start.hz);
    return ({ hz, db }) => moveTo(scale.xAxis.valueAt(scale.xAxis.fractionOf(hz) + offset), at.db + db - start.db);
  });
  const [x, y] = [scale.x(at.hz), clamp(scale.y(at.db), { min: scale.top, max: scale.bottom })];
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
        onWheel?.(Q_FACTOR_PER_NOTCH ** -clamp(notches, { min: -1, max: 1 }));
      }}
    >
      {text}
    </button>
  );
}

type DrawingProps = { filter: FilterState; scale: Scale; gainDb: number; curve?: Curve };

/** Covers the plot while the user draws. A stroke sets the curve at every sixth of an octave that it crosses. */
function DrawingSurface({ filter, scale, gainDb, curve: drawn }: DrawingProps) {
  const draw = (from: Point, to: Point) => {
    const [low, high] = [from, to].sort((a, b) => a.hz - b.hz);
    const stroke = { frequencies: [low.hz, high.hz], levels: [low.db - gainDb, high.db - gainDb] };
    const halfStep = 2 ** (1 / 12);

    filter.editChain(({ curve }) => {
      const frequencies = [...new Set([...(curve?.frequencies ?? []), ...DRAWN_FREQUENCIES])].sort((a, b) => a - b);
      const levelOf = (hz: number) =>
        hz * halfStep >= low.hz && hz <= high.hz * halfStep ? levelAt(stroke, hz) : curve ? levelAt(curve, hz) : 0;
      return { curve: { frequencies, levels: frequencies.map(levelOf) } };
    });
  };
  // A stroke that starts far above the curve starts lower, and catches up with the pointer only as fast as that moves.
  const drag = useDrag(filter.history, scale, (start) => {
    const curveDb = gainDb + (drawn ? levelAt(drawn, start.hz) : 0);
    const dbPerPixel = (scale.yAxis.range.to - scale.yAxis.range.from) / scale.height;
    let pen = { hz: start.hz, db: Math.min(start.db, curveDb + MAX_NEW_BOOST_DB) };
    let pointer = start;
    draw(pen, pen);
    return (point) => {
      const pixels = Math.hypot(scale.x(point.hz) - scale.x(pointer.hz), scale.y(point.db) - scale.y(pointer.db));
      const next = { hz: point.hz, db: Math.min(point.db, pen.db + pixels * dbPerPixel) };
      draw(pen, next);
      [pen, pointer] = [next, point];
    };
  });
  return <div class="sheet" {...drag} />;
}

export function FilterHandles({ filter, scale }: { filter: FilterState; scale: Scale }) {
  const requested = useValue(filter.live.requested$);
  const drawing = useValue(filter.drawing$);
  const channel = useValue(filter.channel$);
  if (requested === undefined || requested.shape.kind === "impulse") return null;
  const { shape } = requested;
  const gainDb =
    requested.gainDb +
    (shape.kind === "equalizer" && channel !== undefined ? (chainOf(shape, channel).gainDb ?? 0) : 0);
  const audible = { min: 10, max: 0.995 * scale.xAxis.limits.max };

  if (shape.kind === "pass") {
    const transition = shape.transitionHz ?? 0;
    const moveEdge = (index: number, hz: number) => {
      const [below, above] = [shape.edgesHz[index - 1], shape.edgesHz[index + 1]];
      const min = 1.01 * (below ? Math.max(1.05 * below, below + transition) : Math.max(audible.min, transition / 2));
      const max = 0.99 * (above ? Math.min(above / 1.05, above - transition) : audible.max - transition / 2);
      filter.reshape("pass", ({ edgesHz }) => ({
        edgesHz: edgesHz.with(index, roundTo3Digits(clamp(hz, { min, max }))),
      }));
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
  const { bands, curve } = chainOf(shape, channel);
  if (drawing) return <DrawingSurface filter={filter} scale={scale} gainDb={gainDb} curve={curve} />;
  return bands.map((band, index) => (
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
          frequencyHz: roundTo3Digits(clamp(hz, audible)),
          gainDb: hasGain(band) ? Math.round(10 * (db - gainDb)) / 10 : 0,
        })
      }
      onWheel={(factor) => {
        const resonates = !["peak", "notch", "band-pass", "all-pass"].includes(band.type);
        const max = resonates ? Math.max(band.q, MAX_RESONANT_WHEEL_Q) : BAND_LIMITS.q.max;
        filter.editBand(index, { q: roundTo3Digits(clamp(band.q * factor, { ...BAND_LIMITS.q, max })) });
      }}
    />
  ));
}
