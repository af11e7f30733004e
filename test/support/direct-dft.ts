/** The DFT from its definition, in float64, at the given bins. Returns [re, im]. */
export function directDft(re, im, { type = 1, bins = Array.from(re, (_, k) => k) } = {}) {
  const size = re.length;
  const order = 4 * size;
  const cos = new Float64Array(order);
  for (let power = 0; power < order; power++) cos[power] = Math.cos((2 * Math.PI * power) / order);
  const sums = bins.map((k) => {
    const row = 2 * k + (type >= 3 ? 1 : 0);
    let sumRe = 0;
    let sumIm = 0;
    for (let n = 0, power = type % 2 === 0 ? row : 0; n < size; n++, power = (power + 2 * row) % order) {
      const minusSin = cos[(power + size) % order];
      sumRe += re[n] * cos[power] - im[n] * minusSin;
      sumIm += re[n] * minusSin + im[n] * cos[power];
    }
    return [sumRe, sumIm];
  });
  return [0, 1].map((part) => Float64Array.from(sums, (sum) => sum[part]));
}
