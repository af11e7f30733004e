/** Fractional-octave smoothing. It averages power, on a logarithmic frequency axis. */

import { levelAt, logFrequencies, lowerBound } from "./curve.ts";
import { powerToDb } from "./decibels.ts";
import { isFftGrid, type LevelCurve, lastFrequency, meanPowers } from "./level-curve.ts";

const MIN_HZ = 1;
const grids = new Map<string, { edges: number[]; frequencies: number[] }>();
/** For each log grid, the frequencies at which a spectrum on that grid is drawn, and how many of them are FFT bins. */
const drawnGrids = new WeakMap<number[], { binHz: number; binCount: number; frequencies: number[] }>();

/** The number of grid cells in 1/`perOctave` octave. It is odd, and gives at least 48 cells per octave. */
const cellsPerWindow = (perOctave: number) => 2 * Math.max(2, Math.ceil(24 / perOctave)) + 1;

/**
 * Gives each point of a log grid the mean power over the 1/`perOctave` octave around it. Calculations use this. Curves
 * with the same frequency range and smoothing share one array of frequencies.
 */
export function smoothed(curve: LevelCurve, perOctave: number): LevelCurve {
  return weightedMeans(curve, perOctave, new Float64Array(cellsPerWindow(perOctave)).fill(1));
}

/**
 * Smooths a curve for a plot. The weights are a Hann window that is 1/`perOctave` octave wide at half its height. A tone
 * reaches the same level as in `smoothed`, but has round shoulders, and fine detail leaves no ripple.
 *
 * If FFT bins are wider than the cells of the log grid, the result has one point for each bin. More points would only
 * draw each bin as a step.
 */
export function smoothedForDisplay(curve: LevelCurve, perOctave: number): LevelCurve {
  const cells = cellsPerWindow(perOctave);
  const weights = new Float64Array(2 * cells - 1).map((_, n) => Math.sin((Math.PI * (n + 1)) / (2 * cells)) ** 2);
  const smooth = weightedMeans(curve, perOctave, weights);
  if (!isFftGrid(curve.frequencies)) return smooth;
  const { binCount, frequencies } = drawnGrid(smooth.frequencies, curve.frequencies[1], cells * perOctave);
  const levels = new Float64Array(frequencies.length);
  for (let point = 0; point < binCount; point++) levels[point] = levelAt(smooth, frequencies[point]);
  levels.set(smooth.levels.subarray(smooth.levels.length - (levels.length - binCount)), binCount);
  return { frequencies, levels };
}

/** Slides an odd number of weights over the cells of a log grid. At the ends of the grid, the window is cut short. */
function weightedMeans(curve: LevelCurve, perOctave: number, weights: Float64Array) {
  const first = curve.frequencies[curve.frequencies[0] === 0 ? 1 : 0];
  const cellsPerOctave = cellsPerWindow(perOctave) * perOctave;
  const { edges, frequencies } = logGrid(Math.max(MIN_HZ, first), lastFrequency(curve), cellsPerOctave);
  const cells = meanPowers(curve, edges);
  const levels = new Float64Array(cells.length);
  const halfWidth = weights.length >> 1;
  for (let centre = 0; centre < cells.length; centre++) {
    const last = Math.min(cells.length - 1, centre + halfWidth);
    let sum = 0;
    let totalWeight = 0;
    for (let cell = Math.max(0, centre - halfWidth); cell <= last; cell++) {
      const weight = weights[cell - centre + halfWidth];
      sum += weight * cells[cell];
      totalWeight += weight;
    }
    levels[centre] = powerToDb(sum / totalWeight);
  }
  return { frequencies, levels };
}

/** Returns the frequencies of the bins that are wider than a cell, followed by those of the cells above them. */
function drawnGrid(cellsHz: number[], binHz: number, cellsPerOctave: number) {
  const cached = drawnGrids.get(cellsHz);
  if (cached?.binHz === binHz) return cached;
  const topHz = Math.min((binHz * cellsPerOctave) / Math.LN2, cellsHz[cellsHz.length - 1]);
  const bins = Array.from({ length: Math.floor(topHz / binHz) }, (_, n) => (n + 1) * binHz).filter(
    (hz) => hz >= MIN_HZ,
  );
  const grid = { binHz, binCount: bins.length, frequencies: [...bins, ...cellsHz.slice(lowerBound(cellsHz, topHz))] };
  drawnGrids.set(cellsHz, grid);
  return grid;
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
