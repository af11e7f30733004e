import { InvalidArgumentError } from "commander";

const RATES = { min: 1000, max: 1_536_000 };

export function parseNumber(text: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    throw new InvalidArgumentError("Give a number, with a point for decimals.");
  }
  return Number(text);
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
