/** Expands a formula to its matrix, from the definitions alone. An entry is [re, im]. */

const omega = (order, power) => [Math.cos((2 * Math.PI * power) / order), -Math.sin((2 * Math.PI * power) / order)];
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const sum = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const matrix = (rows, columns, entry) => list(rows, (row) => list(columns, (column) => entry(row, column)));
const oneIf = (condition) => [Number(condition), 0];
const diagonal = (size, entry) => matrix(size, size, (row, column) => (row === column ? entry(row) : [0, 0]));

/** Most factors are sparse, so the zeros of each column are skipped. */
function multiply(a, b) {
  const nonZeroRows = b[0].map((_, column) => [...b.keys()].filter((n) => b[n][column].some((part) => part !== 0)));
  return matrix(a.length, b[0].length, (row, column) =>
    sum(nonZeroRows[column].map((n) => times(a[row][n], b[n][column]))),
  );
}

const MATRICES = {
  dft: ({ size, type }) => matrix(size, size, (k, n) => omega(size, (k + (type > 2) / 2) * (n + (type % 2 === 0) / 2))),
  identity: ({ size }) => diagonal(size, () => [1, 0]),
  resize: ({ size, from }) => matrix(size, from, (row, column) => oneIf(row === column)),
  stride({ size, stride }) {
    const reads = list(stride, (start) => list(size / stride, (n) => start + n * stride)).flat();
    return matrix(size, size, (row, column) => oneIf(column === reads[row]));
  },
  twiddle({ size, rows }) {
    const entries = matrix(rows, size / rows, (i, j) => omega(size, i * j)).flat();
    return diagonal(size, (n) => entries[n]);
  },
  ramp: ({ size, order, step, offset }) => diagonal(size, (n) => omega(order, step * n + offset)),
  "remainder-roots": ({ size }) =>
    diagonal(size, (n) => {
      const digits = (n >> 1).toString(2).padStart(Math.log2(size) - 1, "0");
      return omega(size, (n % 2) * Number.parseInt([...digits].reverse().join(""), 2));
    }),
  chirp: ({ size }) => diagonal(size, (n) => omega(size, (-n * n) / 2)),
  "chirp-spectrum": ({ size, chirp }) =>
    diagonal(size, (k) =>
      times([1 / size, 0], sum(list(2 * chirp - 1, (m) => times(omega(chirp, (m * m) / 2), omega(size, -k * m))))),
    ),
  kronecker({ left, right }) {
    const [a, b] = [dense(left), dense(right)];
    return a.flatMap((aRow) => b.map((bRow) => aRow.flatMap((x) => bRow.map((y) => times(x, y)))));
  },
  sum({ size, blocks }) {
    const rows = [];
    for (const block of blocks) {
      const start = rows.length;
      rows.push(...dense(block).map((row) => list(size, (column) => row[column - start] ?? [0, 0])));
    }
    return rows;
  },
  product: ({ factors }) => factors.map(dense).reduce(multiply),
};

export const dense = (formula) => MATRICES[formula.kind](formula);
