/** Returns the DFT at the given bins as [re, im], computed from its definition in float64. */
export function directDft(re, im, { type = 1, bins = Array.from(re, (_, k) => k) } = {}) {
  const input = [new Float64Array(re), new Float64Array(im)];
  // Types 2 and 4 shift the samples by half a step, and types 3 and 4 shift the bins.
  const sums = bins.map((k) => dftBin(...input, 2 * k + (type >= 3 ? 1 : 0), type % 2 === 0 ? 1 : 0));
  return [0, 1].map((part) => Float64Array.from(sums, (sum) => sum[part]));
}

/**
 * Sums x[n]·ω^(row·(2n + shift)), where ω is the root of unity of order 4N. Each power is the product of one factor
 * for the start of its block and one for its offset in the block, which saves a sine and a cosine per term.
 */
function dftBin(re, im, row, shift) {
  const order = 4 * re.length;
  const angleOf = (power) => (-2 * Math.PI * (power % order)) / order;
  const blockSize = Math.ceil(Math.sqrt(re.length));
  const angles = new Float64Array(blockSize).map((_, n) => angleOf(row * (2 * n + shift)));
  const cos = angles.map(Math.cos);
  const sin = angles.map(Math.sin);
  let sumRe = 0;
  let sumIm = 0;
  for (let start = 0; start < re.length; start += blockSize) {
    let blockRe = 0;
    let blockIm = 0;
    for (let n = 0, count = Math.min(blockSize, re.length - start); n < count; n++) {
      blockRe += re[start + n] * cos[n] - im[start + n] * sin[n];
      blockIm += re[start + n] * sin[n] + im[start + n] * cos[n];
    }
    const angle = angleOf(2 * row * start);
    sumRe += blockRe * Math.cos(angle) - blockIm * Math.sin(angle);
    sumIm += blockRe * Math.sin(angle) + blockIm * Math.cos(angle);
  }
  return [sumRe, sumIm];
}
