/** The lines that show a running filter's response. They are exact, unless the filter is a room's impulse response. */

import { Axis } from "../../charts/axis.ts";
import { extremesOf, lineOf } from "../../charts/trace.ts";
import { levelAt } from "../../dsp/curve.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import { smoothedForDisplay } from "../../dsp/smoothing.ts";
import type { RunningFilter } from "../../live/live-filter.ts";
import { binsOf } from "../state/trace.ts";

interface ResponseLines {
  /** One line for each channel of taps, or a single line if left and right are equal. */
  readonly lines: readonly ReturnType<typeof lineOf>[];
  /** The lines are smoothed to 1/`smoothing` octave, unless this is 0. */
  readonly smoothing: number;
}

const ROOM_SMOOTHING = 12;
/**
 * A response counts as a room's if it has more than `count` nulls, which would merge into a solid block on the plot. A
 * null lies `depthDb` below the smoothed response. Nulls in a stop band, `stopBandDb` below the mean gain, do not count.
 */
const ROOM_NULLS = { count: 60, depthDb: 3, stopBandDb: 30 };
const AUDIO_BAND = new Axis({ from: 20, to: 20000 });

const cache = new WeakMap<RunningFilter, ResponseLines>();

export function responseLines(running: RunningFilter): ResponseLines {
  const result = cache.get(running) ?? calculateLines(running);
  cache.set(running, result);
  return result;
}

/** A smoothed response stays far below the filter's peak gain, so its own maximum in the audio band is returned. */
export function highestDrawnGainDb(running: RunningFilter): number {
  const { lines, smoothing } = responseLines(running);
  return smoothing ? extremesOf(lines, AUDIO_BAND).to : (running.fir?.peakGainDb ?? 0);
}

function calculateLines({ filter, fir }: RunningFilter): ResponseLines {
  if (!fir) return { lines: [], smoothing: 0 };
  const { levels: all, sampleRate, meanGainDb } = fir;
  const distinct = all.length === 2 && all[0].every((level, bin) => level === all[1][bin]) ? all.slice(0, 1) : all;
  const responses = distinct.map((levels) => ({ frequencies: binsOf(2 * (levels.length - 1), sampleRate), levels }));
  const isRoom = filter.shape.kind === "impulse" && responses.some((each) => hasManyNulls(each, meanGainDb));
  const smoothing = isRoom ? ROOM_SMOOTHING : 0;
  return { lines: responses.map((each) => lineOf(each, smoothing)), smoothing };
}

function hasManyNulls(response: LevelCurve, meanGainDb: number): boolean {
  const { frequencies, levels } = response;
  const smooth = smoothedForDisplay(response, ROOM_SMOOTHING);
  let nulls = 0;
  let isInNull = false;
  for (let bin = 1; bin < levels.length && nulls <= ROOM_NULLS.count; bin++) {
    const smoothDb = levelAt(smooth, frequencies[bin]);
    if (levels[bin] > smoothDb) isInNull = false;
    else if (
      !isInNull &&
      smoothDb > meanGainDb - ROOM_NULLS.stopBandDb &&
      levels[bin] < smoothDb - ROOM_NULLS.depthDb
    ) {
      isInNull = true;
      nulls++;
    }
  }
  return nulls > ROOM_NULLS.count;
}
