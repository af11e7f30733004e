import { useEffect, useRef, useState } from "preact/hooks";
import { Axis, UNLIMITED } from "../../charts/axis.ts";
import { svgPath } from "../../charts/line.ts";
import { Scale } from "../../charts/scale.ts";
import { extremesOf } from "../../charts/trace.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { snapshots } from "../state/host-client.ts";

const SIZE = { width: 56, height: 26, pixelRatio: 1 };
const MARGIN = { left: 0, right: 0, top: 3, bottom: 3 };
const FREQUENCY_AXIS = new Axis({ from: 20, to: 20000 }, UNLIMITED, true);
const SPAN_DB = { min: 20, max: 80 };
const PEAK_SPACING = 2;
const pathCache = new Map<string, string>();

function pathOf({ frequencies: x, channels: [{ levels }] }: Snapshot): string {
  const { from, to } = extremesOf([{ x, y: levels }], FREQUENCY_AXIS);
  const floorDb = to - Math.max(SPAN_DB.min, Math.min(SPAN_DB.max, to - from));
  const scale = new Scale(FREQUENCY_AXIS, new Axis({ from: floorDb, to }), SIZE, MARGIN);
  return svgPath({ name: "", x, y: levels.map((db) => Math.max(floorDb, db)) }, scale, PEAK_SPACING);
}

/** A thumbnail of a snapshot's first channel. The snapshot is loaded only once its row has scrolled into view. */
export function Preview({ id, colour }: { id: string; colour: string }) {
  const picture = useRef<SVGSVGElement>(null);
  const [path, setPath] = useState(pathCache.get(id));
  useEffect(() => {
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // A damaged snapshot gets no thumbnail. Its error is shown when the user opens the row.
      pathCache.set(id, await snapshots.read(id).then(pathOf, () => ""));
      setPath(pathCache.get(id));
    });
    if (!pathCache.has(id)) observer.observe(picture.current as Element);
    return () => observer.disconnect();
  }, [id]);
  return (
    <svg
      ref={picture}
      class="preview"
      viewBox={`0 0 ${SIZE.width} ${SIZE.height}`}
      aria-hidden="true"
      style={{ color: `var(--${colour})` }}
    >
      <path d={path} />
    </svg>
  );
}
