import { type Block, sliceBlock } from "../../dsp/block.ts";
import type { AudioFormat } from "../../dsp/channels.ts";
import { SILENCE_DB } from "../../dsp/decibels.ts";
import { holdPeaks } from "../../dsp/kernels/bins.ts";
import { MeterBank, type MeterOptions } from "../meters/meters.ts";
import { MeanSpectrumBuilder } from "../spectrum/mean-spectrum.ts";
import { binCount, type FrameSettings } from "../spectrum/options.ts";
import { EdgeMaxima } from "./edge-maxima.ts";
import type { Recorder, SeriesEntry } from "./recorder.ts";

/**
 * Makes one entry for each interval. An entry's mean uses only the interval's own samples. Its maxima also include
 * short sounds at its edges, which need frames across the edge, so an entry is ready one frame after its interval ends.
 */
export class IntervalRecorder implements Recorder {
  readonly #sampleRate: number;
  readonly #seconds: number;
  readonly #builder: MeanSpectrumBuilder;
  readonly #meters: MeterBank;
  readonly #edges: EdgeMaxima;
  #interval = 0;
  #dropped = { before: 0, now: 0 };
  /** The current interval's maxima at its edges, in dB. */
  readonly #atEdges: Float32Array[];
  #waiting: SeriesEntry | undefined;
  #ready: SeriesEntry[] = [];

  constructor(format: AudioFormat, seconds: number, frame: FrameSettings, meters: MeterOptions) {
    const { sampleRate } = format;
    this.#sampleRate = sampleRate;
    this.#seconds = seconds;
    this.#builder = new MeanSpectrumBuilder(format, frame, true);
    this.#meters = new MeterBank(format, meters);
    this.#meters.interrupt("interval");
    this.#atEdges = format.channelNames.map(() => new Float32Array(binCount(frame.size)).fill(SILENCE_DB));
    const length = Math.max(1, Math.min(frame.size, Math.floor(seconds * sampleRate)));
    this.#edges = new EdgeMaxima({ ...frame, sampleRate }, length, format.channelNames.length, (before, after) => {
      raise(this.#waiting ? maximaOf(this.#waiting) : this.#atEdges, before);
      raise(this.#atEdges, after);
      this.#release();
    });
  }

  push(block: Block): SeriesEntry[] {
    for (let start = 0; start < block[0].length; ) {
      const length = Math.max(1, this.#startOf(this.#interval + 1) - this.#startOf(this.#interval));
      const end = Math.min(block[0].length, start + length - this.#builder.frames);
      const valid = this.#builder.push(sliceBlock(block, start, end));
      this.#meters.push(valid);
      this.#edges.push(valid);
      if (this.#builder.frames === length) {
        this.#edges.markEdge();
        this.#close();
      }
      start = end;
    }
    return this.#ready.splice(0);
  }

  interrupt(boundary: "gap" | "file", droppedSamples = 0): SeriesEntry[] {
    this.#dropped.now += droppedSamples;
    this.#builder.interrupt();
    this.#meters.interrupt(boundary);
    this.#edges.interrupt();
    return this.flush();
  }

  flush(): SeriesEntry[] {
    this.#release();
    return this.#ready.splice(0);
  }

  finish(): SeriesEntry[] {
    this.#edges.interrupt();
    if (this.#builder.frames > 0) this.#close();
    return this.flush();
  }

  #startOf(interval: number): number {
    return Math.round(interval * this.#seconds * this.#sampleRate);
  }

  #close(): void {
    this.#release();
    this.#meters.interrupt("interval");
    const { before, now } = this.#dropped;
    const entry = {
      spectrum: this.#builder.finish(true),
      readings: this.#meters.read(),
      startSeconds: (this.#startOf(this.#interval++) + before) / this.#sampleRate,
      droppedSamples: now,
    };
    raise(maximaOf(entry), this.#atEdges);
    for (const levels of this.#atEdges) levels.fill(SILENCE_DB);
    this.#waiting = entry;
    this.#dropped = { before: before + now, now: 0 };
    this.#builder.restart();
    this.#meters.reset();
  }

  #release(): void {
    if (this.#waiting) this.#ready.push(this.#waiting);
    this.#waiting = undefined;
  }
}

const maximaOf = ({ spectrum }: SeriesEntry) => spectrum.channels.flatMap(({ maxima }) => (maxima ? [maxima] : []));

function raise(maxima: readonly Float32Array[], levels: readonly Float32Array[]): void {
  for (const [channel, held] of maxima.entries()) holdPeaks(held, levels[channel]);
}
