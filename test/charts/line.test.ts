import { expect, test } from "vitest";
import { Axis } from "../../src/charts/axis.ts";
import { renderLine, svgPath } from "../../src/charts/line.ts";
import { Scale } from "../../src/charts/scale.ts";

/** A plot of 100 by 100 pixels that shows 0 to 1000 Hz and −100 to 0 dB: a pixel is 10 Hz wide and 1 dB high. */
const scale = new Scale(
  new Axis({ from: 0, to: 1000 }),
  new Axis({ from: -100, to: 0 }),
  { width: 100, height: 100, pixelRatio: 1 },
  { left: 0, right: 0, top: 0, bottom: 0 },
);
const x = Array.from({ length: 1000 }, (_, hz) => hz);

/** Returns the path as a list of unbroken lines, each a list of points. */
function linesOf(trace, peakSpacing) {
  const lines = [];
  const point = (...coordinates) => coordinates.map((value) => Number(value.toFixed(1)));
  const sink = { moveTo: () => lines.push([]), lineTo: (...at) => lines.at(-1).push(point(...at)) };
  renderLine(trace, scale, sink, peakSpacing);
  return lines;
}

test.each([0, 2.5])("with a peak spacing of %s, a tone in any single bin keeps its height and its pixel", (spacing) => {
  for (const hz of x) {
    const [line] = linesOf({ x, y: x.map((each) => (each === hz ? -20 : -80)) }, spacing);
    const peaks = line.filter(([, y]) => y !== 80);
    expect(peaks.map(([, y]) => y)).toEqual([20]);
    expect(Math.abs(peaks[0][0] - hz / 10)).toBeLessThan(1);
    // There are at most two points for each pixel column, or one for each peak spacing.
    expect(line.length).toBeLessThanOrEqual(spacing ? 40 : 200);
  }
});

test("a dip and a peak in one pixel column are drawn in their order, and an envelope leaves the dip out", () => {
  const y = x.map((hz) => ({ 503: -90, 507: -10 })[hz] ?? -50);
  const outliers = (spacing) => linesOf({ x, y }, spacing)[0].filter(([, level]) => level !== 50);
  expect(outliers(0)).toEqual([
    [50.3, 90],
    [50.7, 10],
  ]);
  expect(outliers(2.5)).toEqual([[50.5, 10]]);
});

test.each([0, 2.5])("with a peak spacing of %s, the line has a gap at missing values", (spacing) => {
  const y = x.map((hz) => (hz < 300 || hz === 555 || hz >= 800 ? -40 : Number.NaN));
  const lines = linesOf({ x, y }, spacing);
  expect(lines).toHaveLength(3);
  expect(lines[1]).toEqual([[55.5, 40]]);
  expect(lines.flat().every(([, level]) => level === 40)).toBe(true);
});

test("bands are steps from edge to edge", () => {
  expect(linesOf({ x: [100, 400], y: [-30, -60], bands: { edgeRatio: 2 } })[0]).toEqual([
    [5, 30],
    [20, 30],
    [20, 60],
    [80, 60],
  ]);
});

test("a line that leaves the plot keeps its slope, and a tilt turns it around 1 kHz", () => {
  expect(svgPath({ x: [100, 200], y: [-20, -300] }, scale)).toBe("M9.5,20.0L10.0,20.0L20.0,300.0");
  expect(linesOf({ x: [250, 1000], y: [-50, -50], tilt: 3 })[0]).toEqual([
    [25, 56],
    [100, 50],
  ]);
});

test("a curved line passes through every point, stays between neighbouring points, and has no corners", () => {
  const levels = [-80, -80, -20, -80, -79, -50, -49, -48, -10, -10, -95];
  const [line] = linesOf({ x: levels.map((_, n) => 100 * n), y: levels, curved: true });
  for (const [n, level] of levels.entries()) expect(line).toContainEqual([10 * n, -level]);
  for (const [n, [pixel, y]] of line.slice(1).entries()) {
    const bin = Math.ceil(pixel / 10);
    const ends = [-levels[bin - 1], -levels[bin]];
    expect(y).toBeGreaterThanOrEqual(Math.min(...ends));
    expect(y).toBeLessThanOrEqual(Math.max(...ends));
    expect((y - line[n][1]) * (ends[1] - ends[0])).toBeGreaterThanOrEqual(0);
  }
  // From one extreme to the next, the cubic is 3t² − 2t³. At t = 0.2 that is 0.104 of the 60 dB.
  expect(line).toContainEqual([22, 26.2]);
});

test("on a curved line, a tone in any single bin keeps its height, whether the bins are sparse or dense", () => {
  const bins = Array.from({ length: 200 }, (_, n) => 1000 * (1 - 0.97 ** n));
  for (const tone of bins.keys()) {
    const [line] = linesOf({ x: bins, y: bins.map((_, n) => (n === tone ? -20 : -300)), curved: true }, 2.5);
    expect(Math.min(...line.map(([, y]) => y))).toBe(20);
  }
});
