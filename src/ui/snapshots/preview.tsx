import { useEffect, useRef, useState } from "preact/hooks";
import { levelAt, logFrequencies, lowerBound } from "../../dsp/curve.ts";
import { curveOf } from "../../formats/snapshot/curves.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { snapshots } from "../state/host-client.ts";

/** A snapshot's first channel in a few points. It is read only once its row has come into view. */

const [WIDTH, HEIGHT] = [56, 26];
const EDGES = logFrequencies(20, 20000, 3);
const SPAN_DB = { least: 20, most: 80 };
const known = new Map<string, string>();

function pointsOf(snapshot: Snapshot): string {
  const curve = curveOf(snapshot, snapshot.channels[0].levels);
  const levels = EDGES.slice(1).map((hz, band) => {
    let highest = levelAt(curve, hz);
    for (let bin = lowerBound(curve.frequencies, EDGES[band]); curve.frequencies[bin] < hz; bin++)
      highest = Math.max(highest, curve.levels[bin]);
    return highest;
  });
  const top = Math.max(...levels);
  const span = Math.max(SPAN_DB.least, Math.min(SPAN_DB.most, top - Math.min(...levels)));
  return levels
    .map((db, band) => `${(WIDTH * band) / (levels.length - 1)},${3 + (HEIGHT - 6) * Math.min(1, (top - db) / span)}`)
    .join(" ");
}

export function Preview({ id, colour }: { id: string; colour: string }) {
  const picture = useRef<SVGSVGElement>(null);
  const [points, setPoints] = useState(known.get(id));
  useEffect(() => {
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // Opening the row tells what is wrong with a damaged one.
      known.set(id, await snapshots.read(id).then(pointsOf, () => ""));
      setPoints(known.get(id));
    });
    if (!known.has(id)) observer.observe(picture.current as Element);
    return () => observer.disconnect();
  }, [id]);
  return (
    <svg
      ref={picture}
      class="preview"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      aria-hidden="true"
      style={{ color: `var(--${colour})` }}
    >
      <polyline points={points} />
    </svg>
  );
}
