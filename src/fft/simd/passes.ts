/**
 * Fuses steps into passes over memory. A pass is one butterfly in a nest of loops. The permutations
 * around it become the strides of those loops, and the diagonals become its twiddle factors.
 */

import type { ComplexSequence } from "../roots.ts";
import type { PlanStep } from "../steps.ts";

/** One digit of the index, and how far a step in it moves through each array. */
export interface TensorAxis {
  readonly count: number;
  readonly read: number;
  readonly write: number;
  /** One stride for each of the pass's diagonals. */
  readonly diagonals: readonly number[];
}

export interface Pass {
  readonly size: number;
  /** The axis along which the butterfly lies. Its count is the radix, which may be 1. */
  readonly legs: TensorAxis;
  /** The other axes, outermost first. */
  readonly loops: readonly TensorAxis[];
  readonly diagonals: readonly { readonly entries: ComplexSequence; readonly side: TwiddleSide }[];
  /** The output is padded with zeros to this length. */
  readonly paddedSize: number;
}

export type TwiddleSide = "before" | "after";

/** Undefined where the steps do not act on whole digits of one index. */
export function toPasses(steps: readonly PlanStep[]): Pass[] | undefined {
  const passes = groupSteps(steps).map(fuse);
  return passes.every((pass) => pass !== undefined) ? passes : undefined;
}

/**
 * One group a butterfly. What lies between two butterflies goes with the first, except for a diagonal
 * that spans several of its groups, which is the next one's twiddle. A resize ends its group.
 */
function groupSteps(steps: readonly PlanStep[]): PlanStep[][] {
  const groups: PlanStep[][] = [[]];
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

/** Follows the digits of the index through a group, as one follows an array through reshapes and transposes. */
function fuse(group: readonly PlanStep[]): Pass | undefined {
  const [first] = group;
  const size = first.kind === "resize" ? first.from : first.outer * first.size * first.inner;
  const diagonals: Pass["diagonals"][number][] = [];
  // Least significant first.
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

/** The index of the digit with this place value, which it splits off a larger digit if it must. */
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
