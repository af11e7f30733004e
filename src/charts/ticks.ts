import type { Axis, Range } from "./axis.ts";

export interface Tick {
  readonly value: number;
  /** Only major ticks have a label. */
  readonly label?: string;
}

export const hasLabel = <T extends Tick>(tick: T): tick is T & { label: string } => tick.label !== undefined;

/** `labelSpacing` is the minimum distance between labels, as a fraction of the axis. */
export function frequencyTicks(axis: Axis, labelSpacing: number): Tick[] {
  const { from, to } = axis.range;
  const label = (hz: number) => (hz >= 1000 ? `${formatValue(hz / 1000)}k` : formatValue(hz));
  if (!axis.log || to / from < 5) {
    // Labels are closest together at the top of a log axis, and they have more digits when the range is narrow.
    const spacing = labelSpacing * (to / (to - from) > 20 ? 2 : 1.5);
    return evenTicks(axis.range, to - axis.valueAt(1 - spacing), label);
  }
  const decadeWidth = axis.fractionOf(10 * from);
  const labelledDigits = [
    [1, 2, 3, 4, 5, 6, 7, 8, 9],
    [1, 2, 3, 5, 7],
    [1, 2, 5],
  ].find((digits) => decadeWidth * Math.log10(10 / digits[digits.length - 1]) >= labelSpacing) ?? [1];
  const ticks: Tick[] = [];
  for (let power = 10 ** Math.floor(Math.log10(from)); power <= to; power *= 10) {
    for (let digit = 1; digit < 10; digit++) {
      const value = digit * power;
      if (value >= from && value <= to)
        ticks.push({ value, label: labelledDigits.includes(digit) ? label(value) : undefined });
    }
  }
  return ticks;
}

/** The axis may ascend or descend. */
export function linearTicks({ range }: Axis, labelSpacing: number): Tick[] {
  const [from, to] = [Math.min(range.from, range.to), Math.max(range.from, range.to)];
  return evenTicks({ from, to }, labelSpacing * (to - from), (value) => formatValue(value).replace("-", "−"));
}

/** Returns major ticks that are 1, 2 or 5 times a power of ten apart, with minor ticks between them. */
function evenTicks({ from, to }: Range, minStep: number, label: (value: number) => string): Tick[] {
  const power = 10 ** Math.floor(Math.log10(minStep));
  const digit = [1, 2, 5].find((each) => each * power >= minStep) ?? 10;
  const subdivisions = digit === 5 ? 5 : 2;
  const step = (digit * power) / subdivisions;
  const ticks: Tick[] = [];
  for (let index = Math.ceil(from / step - 1e-9); index <= to / step + 1e-9; index++) {
    ticks.push({ value: index * step, label: index % subdivisions === 0 ? label(index * step) : undefined });
  }
  return ticks;
}

const formatValue = (value: number): string => String(Number(value.toPrecision(10)));
