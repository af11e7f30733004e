export interface FittedLine {
  readonly slope: number;
  readonly intercept: number;
  /** r², the fraction of the variance that the line explains. */
  readonly fit: number;
}

/** Fits a least-squares line to the points from `start` up to `end`. With fewer than two points, every field is NaN. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>, start = 0, end = x.length): FittedLine {
  let [meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0];
  for (let n = start; n < end; n++) {
    meanX += x[n] / (end - start);
    meanY += y[n] / (end - start);
  }
  for (let n = start; n < end; n++) {
    xx += (x[n] - meanX) ** 2;
    xy += (x[n] - meanX) * (y[n] - meanY);
    yy += (y[n] - meanY) ** 2;
  }
  return { slope: xy / xx, intercept: meanY - (xy / xx) * meanX, fit: (xy * xy) / (xx * yy) };
}
