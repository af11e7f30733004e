/**
 * Fuses steps into passes over memory. A pass is one butterfly inside nested loops. The permutations next to the
 * butterfly become the strides of those loops, and the diagonals become its twiddle factors. A butterfly's inputs and
 * outputs are called its legs.
 */

import type { ComplexSequence } from "../roots.ts";
import type { Step } from "../steps.ts";

/** One digit of the mixed-radix index, with its strides in the input (`read`) and in the output (`write`). */
export interface TensorAxis {
  readonly count: number;
  readonly read: number;
  readonly write: number;
  /** One stride for each of the pass's diagonals. */
  readonly diagonals: readonly number[];
}

export interface Pass {
  readonly size: number;
  /** The axis that runs over the butterfly's legs. Its count is the radix, which may be 1. */
  readonly legs: TensorAxis;
  /** The other axes, outermost first. */
  readonly loops: readonly TensorAxis[];
  readonly diagonals: readonly { readonly entries: ComplexSequence; readonly side: TwiddleSide }[];
  /** The output is padded with zeros to this length. */
  readonly paddedSize: number;
}

export type TwiddleSide = "before" | "after";

/** Returns undefined if the steps do not act on whole digits of one mixed-radix index. */
export function toPasses(steps: readonly Step[]): Pass[] | undefined {
  const passes = groupSteps(steps).map(fuse);
  return passes.every((pass) => pass !== undefined) ? passes : undefined;
}

/**
 * Makes one group for each butterfly. The steps between two butterflies join the earlier one. The exception is a
 * diagonal that spans several of the earlier butterfly's blocks, which is the later butterfly's twiddle. A resize ends
 * its group.
 */
function groupSteps(steps: readonly Step[]): Step[][] {
  const groups: Step[][] = [[]];
  for (const step of steps) {
    const group = groups[groups.length - 1];
    const butterfly = group.find(({ kind }) => kind === "dft");
    const belongsToNext = step.kind === "dft" || (step.kind === "diagonal" && step.outer !== butterfly?.outer);
    if (group.at(-1)?.kind === "resize" || (butterfly && belongsToNext)) groups.push([step]);
    else group.push(step);
  }
  return groups;
}

interface Digit {
  count: number;
  read: number;
  diagonals: number[];
  isLeg: boolean;
}

/**
 * Tracks the digits of the index through a group of steps, as one tracks an array's axes through reshapes and
 * transposes.
 */
function fuse(group: readonly Step[]): Pass | undefined {
  const [first] = group;
  const size = first.kind === "resize" ? first.from : first.outer * first.size * first.inner;
  const diagonals: Pass["diagonals"][number][] = [];
  // The least significant digit comes first.
  const digits: Digit[] = [{ count: size, read: 1, diagonals: [], isLeg: false }];
  let paddedSize = size;
  let side: TwiddleSide = "before";

  for (const step of group) {
    if (step.kind === "resize") {
      if (step.outer * step.inner !== 1) return undefined;
      paddedSize = Math.max(size, step.size);
      continue;
    }
    const low = splitDigitAt(digits, step.inner);
    const middle = splitDigitAt(digits, step.inner * (step.kind === "stride" ? step.stride : 1));
    const high = splitDigitAt(digits, step.inner * step.size);
    if (low === undefined || middle === undefined || high === undefined) return undefined;

    if (step.kind === "stride") {
      digits.splice(low, high - low, ...digits.slice(middle, high), ...digits.slice(low, middle));
    } else if (step.kind === "diagonal") {
      for (const [index, digit] of digits.entries()) {
        digit.diagonals.push(index >= low && index < high ? placeValue(digits, index) / step.inner : 0);
      }
      diagonals.push({ entries: step.entries, side });
    } else {
      if (high - low !== 1 || step.type !== 1) return undefined;
      digits[low].isLeg = true;
      side = "after";
    }
  }

  const axes = digits.map((digit, index) => ({ ...digit, write: placeValue(digits, index) }));
  const legs = axes.find(({ isLeg }) => isLeg) ?? { count: 1, read: 0, write: 0, diagonals: diagonals.map(() => 0) };
  return { size, legs, loops: axes.filter(({ isLeg }) => !isLeg).reverse(), diagonals, paddedSize };
}

function placeValue(digits: readonly Digit[], index: number): number {
  return digits.slice(0, index).reduce((value, { count }) => value * count, 1);
}

/**
 * Returns the index of the digit that has this place value. If necessary, a larger digit is split in two to make one.
 */
function splitDigitAt(digits: Digit[], place: number): number | undefined {
  let rest = place;
  for (const [index, digit] of digits.entries()) {
    if (rest === 1) return index;
    if (rest % digit.count === 0) {
      rest /= digit.count;
      continue;
    }
    if (digit.isLeg || digit.count % rest !== 0) return undefined;
    const diagonals = digit.diagonals.map((stride) => stride * rest);
    digits.splice(index + 1, 0, { count: digit.count / rest, read: digit.read * rest, diagonals, isLeg: false });
    digit.count = rest;
    return index + 1;
  }
  return digits.length;
}
