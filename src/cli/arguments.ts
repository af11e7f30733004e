import { InvalidArgumentError } from "commander";

const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600 };
const RATES = { min: 1000, max: 1_536_000 };

export function parseNumber(text: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    throw new InvalidArgumentError("Give a number, with a point for decimals.");
  }
  return Number(text);
}

export const parseBetween =
  (min: number, max: number) =>
  (text: string): number => {
    const value = parseNumber(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };

export const parseFrequency = (text: string): number => parseBetween(0, 1e8)(text.replace(/k$/, "e3"));

/** In seconds. */
export function parseDuration(text: string): number {
  const [, number, unit = "s"] = /^(\d+\.?\d*|\.\d+) ?(ms|s|m|min|h)?$/.exec(text) ?? [];
  const seconds = Number(number) * SECONDS_IN[unit];
  if (seconds >= 0.01 && seconds <= 1e6) return seconds;
  throw new InvalidArgumentError("Give a time of 10ms or more, such as 500ms, 10s, 5m or 1h.");
}

export function parseRate(text: string): number {
  const rate = Number(text);
  if (Number.isInteger(rate) && rate >= RATES.min && rate <= RATES.max) return rate;
  throw new InvalidArgumentError(`Give a whole number of Hz from ${RATES.min} to ${RATES.max}, such as 48000.`);
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("Give a port from 0 to 65535.");
  return Number(text);
}

/** Text for the end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** For an option that someone might repeat, expecting both to count. */
export function once(text: string, before: string | undefined): string {
  if (before === undefined) return text;
  throw new InvalidArgumentError("It can be given only once.");
}
