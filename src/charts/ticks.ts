import type { Axis, Range } from "./axis.ts";

export interface Tick {
  readonly value: number;
  /** A minor tick has none. */
  readonly label?: string;
}

/** `labelRoom` is the share of the axis that one label needs. */
export function frequencyTicks(axis: Axis, labelRoom: number): Tick[] {
  const { from, to } = axis.range;
  const label = (hz: number) => (hz >= 1000 ? `${tidy(hz / 1000)}k` : tidy(hz));
  if (!axis.log || to / from < 5) {
    // A log axis is most crowded at its top, and a close view has longer labels.
    const room = labelRoom * (to / (to - from) > 20 ? 2 : 1.5);
    return evenTicks(axis.range, to - axis.valueAt(1 - room), label);
  }
  const decade = axis.shareOf(10 * from);
  const labelled = [
    [1, 2, 3, 4, 5, 6, 7, 8, 9],
    [1, 2, 3, 5, 7],
    [1, 2, 5],
  ].find((digits) => decade * Math.log10(10 / digits[digits.length - 1]) >= labelRoom) ?? [1];
  const ticks: Tick[] = [];
  for (let power = 10 ** Math.floor(Math.log10(from)); power <= to; power *= 10) {
    for (let digit = 1; digit < 10; digit++) {
      const value = digit * power;
      if (value >= from && value <= to)
        ticks.push({ value, label: labelled.includes(digit) ? label(value) : undefined });
    }
  }
  return ticks;
}

/** The axis may run either way. */
export function linearTicks({ range }: Axis, labelRoom: number): Tick[] {
  const [from, to] = [Math.min(range.from, range.to), Math.max(range.from, range.to)];
  return evenTicks({ from, to }, labelRoom * (to - from), (value) => tidy(value).replace("-", "−"));
}

/** Labels at 1, 2 or 5 times a power of ten, with minor ticks between them. */
function evenTicks({ from, to }: Range, minStep: number, label: (value: number) => string): Tick[] {
  const power = 10 ** Math.floor(Math.log10(minStep));
  const digit = [1, 2, 5].find((each) => each * power >= minStep) ?? 10;
  const parts = digit === 5 ? 5 : 2;
  const step = (digit * power) / parts;
  const ticks: Tick[] = [];
  for (let index = Math.ceil(from / step - 1e-9); index <= to / step + 1e-9; index++) {
    ticks.push({ value: index * step, label: index % parts === 0 ? label(index * step) : undefined });
  }
  return ticks;
}

const tidy = (value: number): string => String(Number(value.toPrecision(10)));
