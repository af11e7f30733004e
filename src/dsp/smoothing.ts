import { logFrequencies } from "./curve.ts";
import { powerToDb } from "./decibels.ts";
import { type LevelCurve, lastFrequency, meanPowers } from "./level-curve.ts";

const MIN_HZ = 1;
const grids = new Map<string, { edges: number[]; frequencies: number[] }>();

/**
 * Applies fractional-octave smoothing: each point of a log grid gets the mean power over the 1/`perOctave` octave
 * around it. Curves with the same frequency range and smoothing share one array of frequencies.
 */
export function smoothed(curve: LevelCurve, perOctave: number): LevelCurve {
  // The smoothing window spans an odd number of cells, and the grid has at least 48 cells per octave.
  const halfWidth = Math.max(2, Math.ceil(24 / perOctave));
  const first = curve.frequencies[curve.frequencies[0] === 0 ? 1 : 0];
  const cellsPerOctave = (2 * halfWidth + 1) * perOctave;
  const { edges, frequencies } = logGrid(Math.max(MIN_HZ, first), lastFrequency(curve), cellsPerOctave);
  const cells = meanPowers(curve, edges);
  const levels = cells.map((_, centre) => {
    const [from, to] = [Math.max(0, centre - halfWidth), Math.min(cells.length - 1, centre + halfWidth)];
    let sum = 0;
    for (let cell = from; cell <= to; cell++) sum += cells[cell];
    return powerToDb(sum / (to - from + 1));
  });
  return { frequencies, levels };
}

function logGrid(fromHz: number, toHz: number, cellsPerOctave: number) {
  const key = `${fromHz} ${toHz} ${cellsPerOctave}`;
  let grid = grids.get(key);
  if (grid === undefined) {
    const topHz = Math.max(toHz, 1.001 * fromHz);
    const edges = logFrequencies(fromHz, topHz, cellsPerOctave).with(-1, topHz);
    grid = { edges, frequencies: edges.slice(1).map((edge, cell) => Math.sqrt(edge * edges[cell])) };
    if (grids.size > 32) grids.clear();
    grids.set(key, grid);
  }
  return grid;
}
