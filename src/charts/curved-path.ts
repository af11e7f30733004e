import { cubicRise, monotoneSlope } from "../dsp/monotone-cubic.ts";

/** Receives a path in device pixels. A canvas's Path2D is a sink, and `svgPath` supplies one for SVG. */
export interface PathSink {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
}

/** A curve is drawn as straight segments that are at least this many pixels wide. */
const MIN_SEGMENT_WIDTH = 2;
/** The segments are made short enough to stay within this many pixels of the curve. */
const MAX_ERROR = 0.4;

/**
 * Joins the points of a path with a monotone cubic, and passes the result to another sink. The points must run from
 * left to right. The slope at a point depends on the next point, so call `finish` after the last one.
 */
export class CurvedPath implements PathSink {
  readonly #sink: PathSink;
  /** The last point that was passed on, and the curve's slope there. */
  #x = 0;
  #y = 0;
  #slope = 0;
  /** The point that waits for its successor. `#nextX` is NaN if no point waits. */
  #nextX = Number.NaN;
  #nextY = 0;

  constructor(sink: PathSink) {
    this.#sink = sink;
  }

  moveTo(x: number, y: number): void {
    this.finish();
    this.#sink.moveTo(x, y);
    this.#x = x;
    this.#y = y;
    this.#slope = 0;
  }

  lineTo(x: number, y: number): void {
    if (!Number.isNaN(this.#nextX)) this.#drawToNext((y - this.#nextY) / (x - this.#nextX));
    this.#nextX = x;
    this.#nextY = y;
  }

  finish(): void {
    if (!Number.isNaN(this.#nextX)) this.#drawToNext();
    this.#nextX = Number.NaN;
  }

  #drawToNext(slopeBeyond?: number): void {
    const width = this.#nextX - this.#x;
    const rise = this.#nextY - this.#y;
    const slope = monotoneSlope(rise / width, slopeBeyond ?? rise / width);
    if (width >= 2 * MIN_SEGMENT_WIDTH) {
      const start = this.#slope * width;
      const end = slope * width;
      // A chord over 1/n of the cubic is at most its largest second derivative / (8n²) away from it.
      const bend = 2 * Math.max(Math.abs(3 * rise - 2 * start - end), Math.abs(3 * rise - start - 2 * end));
      const segments = Math.min(Math.floor(width / MIN_SEGMENT_WIDTH), Math.ceil(Math.sqrt(bend / (8 * MAX_ERROR))));
      for (let segment = 1; segment < segments; segment++) {
        const t = segment / segments;
        this.#sink.lineTo(this.#x + t * width, this.#y + cubicRise(rise, start, end, t));
      }
    }
    this.#sink.lineTo(this.#nextX, this.#nextY);
    this.#x = this.#nextX;
    this.#y = this.#nextY;
    this.#slope = slope;
  }
}
