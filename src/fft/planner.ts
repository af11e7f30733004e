/** Chooses the factorization rules for a size, and applies them until only butterflies are left. */

import { type Dft, dft, type Formula, rewrite } from "./formula.ts";
import {
  factorNearRoot,
  isPowerOfTwo,
  isSmooth,
  LARGEST_PRIME_RADIX,
  nextFastSize,
  primeFactors,
  simdRadices,
} from "./radices.ts";
import * as rules from "./rules.ts";

export const ALGORITHMS = [
  "auto",
  "direct",
  "radix-2-dit",
  "radix-2-dif",
  "cooley-tukey",
  "cooley-tukey-dif",
  "four-step",
  "bluestein",
  "chinese-remainder",
] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export const MAX_SIZE = 2 ** 22;

/** The largest prime factor that may be left to the direct sum, in which a factor p costs size·p operations. */
const LARGEST_DIRECT_FACTOR = 4096;

/** Throws a RangeError if the algorithm cannot transform this size. The message says what would work. */
export function checkSizeAndAlgorithm(size: number, algorithm: Algorithm): void {
  if (!Number.isInteger(size) || size < 1 || size > MAX_SIZE) {
    throw new RangeError(`Cannot plan an FFT of size ${size}. Use a whole number from 1 to ${MAX_SIZE} (2^22).`);
  }
  if (!ALGORITHMS.includes(algorithm)) {
    throw new RangeError(`"${algorithm}" is not an FFT algorithm. Use one of ${ALGORITHMS.join(", ")}.`);
  }
  if ((algorithm.startsWith("radix-2") || algorithm === "chinese-remainder") && !isPowerOfTwo(size)) {
    const below = 2 ** Math.floor(Math.log2(size));
    throw new RangeError(
      `${algorithm} needs a power of two, and ${size} is not one. Use size ${below} or ${2 * below}, or the algorithm "auto".`,
    );
  }
  const needsFactors = algorithm.startsWith("cooley-tukey") || algorithm === "four-step";
  const prime = Math.max(...primeFactors(size));
  if (needsFactors && prime > (prime === size ? LARGEST_PRIME_RADIX : LARGEST_DIRECT_FACTOR)) {
    const problem = prime === size ? "is prime" : `has the prime factor ${prime}`;
    throw new RangeError(
      `${algorithm} needs small factors, and ${size} ${problem}. Use size ${nextFastSize(size)}, or the algorithm "bluestein" or "auto".`,
    );
  }
}

export function planFormula(transform: Dft, algorithm: Algorithm): Formula {
  if (algorithm === "direct") return transform;
  return rewrite(rules.toType1(transform), ({ size }) => expand(size, algorithm));
}

function expand(size: number, algorithm: Exclude<Algorithm, "direct">): Formula {
  switch (algorithm) {
    case "auto":
      return automatic(size);
    case "radix-2-dit":
    case "cooley-tukey":
      return downToPrimes(size, rules.decimateInTime);
    case "cooley-tukey-dif":
      return downToPrimes(size, rules.decimateInFrequency);
    case "radix-2-dif":
      return downToPrimes(size, rules.halveInFrequency);
    case "four-step": {
      const k = factorNearRoot(size);
      return k === 1
        ? dft(size)
        : rewrite(rules.fourStep(size, k), (part) => downToPrimes(part.size, rules.decimateInTime));
    }
    case "chinese-remainder":
      return rules.byRemainders(size);
    case "bluestein":
      return viaBluestein(size);
  }
}

/** Applies `rule` recursively, and splits off the smallest prime factor each time. */
function downToPrimes(size: number, rule: (size: number, radix: number) => Formula): Formula {
  const primes = primeFactors(size);
  return primes.length < 2 ? dft(size) : rewrite(rule(size, primes[0]), (part) => downToPrimes(part.size, rule));
}

function automatic(size: number): Formula {
  return isSmooth(size) ? selfSorting(size, simdRadices(size)) : viaBluestein(size);
}

function viaBluestein(size: number): Formula {
  return rewrite(rules.bluestein(size, nextFastSize(2 * size - 1)), (part) => automatic(part.size));
}

function selfSorting(size: number, [radix, ...later]: number[]): Formula {
  if (later.length === 0) return dft(size);
  const rest = size / radix;
  // The rule's formula has DFT_rest first, so the order tells the two DFTs apart even if they have the same size.
  const parts = [selfSorting(rest, later), dft(radix)];
  return rewrite(rules.fourStep(size, rest), (part) => parts.shift() ?? part);
}
