/** Chooses the radices for an FFT size. No choice depends on timing, so a size always gets the same plan. */

/** For a larger prime than this, Bluestein's algorithm is faster than a butterfly. */
export const LARGEST_PRIME_RADIX = 13;

export const isPowerOfTwo = (size: number): boolean => (size & (size - 1)) === 0;

/** Returns the prime factors in ascending order, with repeats. */
export function primeFactors(size: number): number[] {
  const factors: number[] = [];
  let rest = size;
  for (let prime = 2; prime * prime <= rest; prime++) {
    for (; rest % prime === 0; rest /= prime) factors.push(prime);
  }
  return rest > 1 ? [...factors, rest] : factors;
}

/** A size is smooth if every prime factor is small enough to have a butterfly. */
export const isSmooth = (size: number): boolean => primeFactors(size).every((prime) => prime <= LARGEST_PRIME_RADIX);

/** Returns the smallest size of at least `minSize` that fills whole SIMD vectors and has no prime factor above 5. */
export function nextFastSize(minSize: number): number {
  let best = Number.POSITIVE_INFINITY;
  for (let fives = 16; fives < best; fives *= 5) {
    for (let threes = fives; threes < best; threes *= 3) {
      let size = threes;
      while (size < minSize) size *= 2;
      best = Math.min(best, size);
    }
  }
  return best;
}

export function factorNearRoot(size: number): number {
  let factor = Math.floor(Math.sqrt(size));
  while (size % factor !== 0) factor--;
  return factor;
}

/**
 * Returns the radices of the SIMD passes for a smooth size, in the order in which they run. The first radix must fill a
 * vector. Radix 8 needs more than x86-64's sixteen registers, so it comes only last, where it has no twiddles.
 */
export function simdRadices(size: number): number[] {
  const primes = primeFactors(size);
  const twos = primes.filter((prime) => prime === 2).length;
  const odd = primes.filter((prime) => prime !== 2).reverse();
  const last = twos % 2 === 0 ? [] : twos >= 5 ? [8] : [2];
  const fours = Array((twos - Math.log2(last[0] ?? 1)) / 2).fill(4);
  const radices = [...fours, ...odd, ...last];
  return radices[0] === 3 && radices.length > 2 ? [3 * radices[1], ...radices.slice(2)] : radices;
}
