import { type Argument, Command, InvalidArgumentError, type Option } from "commander";
import type { Quantity } from "../../formats/text/typed.ts";
import { parseChannel, parseName, parseQuantity } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";
import { describeRange, isInRange, type OptionRange, RANGES } from "../../option-ranges.ts";

const typed =
  (quantity: Quantity, fits: (value: number) => boolean, advice: string) =>
  (text: string): number => {
    const value = parseQuantity(text, quantity);
    if (value !== undefined && fits(value)) return value;
    throw new InvalidArgumentError(advice);
  };

/** Returns a parser that accepts a number in the range, with or without its unit. */
export function parseInRange(range: OptionRange, advice = `Give a number ${describeRange(range)}.`) {
  const quantity = (range.unit?.replace(/^dB.*/, "dB") ?? "count") as Quantity;
  return typed(quantity, (value) => isInRange(value, range), advice);
}

export const parseCount = typed("count", () => true, "Give a whole number, such as 8192.");
export const parseFraction = typed("fraction", () => true, "Give a fraction, such as 0.75 or 75%.");
export const parseFrequency = parseInRange(RANGES.frequency, "Give a frequency, such as 62.5, 1500 or 1.5kHz.");

/** Returns seconds. */
export const parseDuration = parseInRange(
  RANGES.duration,
  `Give a time ${describeRange(RANGES.duration)}, such as 500ms, 10s, 5m or 1h.`,
);

export const parseRate = typed(
  "rate",
  (rate) => Number.isInteger(rate) && isInRange(rate, RANGES.sampleRate),
  `Give a whole number ${describeRange(RANGES.sampleRate)}, such as 48000.`,
);

/** Like commander's own `choices`, but in any letter case. */
export function oneOf<Holder extends Option | Argument>(holder: Holder, names: readonly string[]): Holder {
  holder.choices(names).argParser((text: string) => {
    const name = parseName(text, names);
    if (name === undefined) throw new InvalidArgumentError(`Allowed choices are ${names.join(", ")}.`);
    return name;
  });
  return holder;
}

/** The place of a channel that the user gave by its number or its name. `owner` is what has the channels. */
export function channelOf(text: string, names: readonly (string | undefined)[], owner: string): number {
  const place = parseChannel(text, names);
  if (place === undefined)
    throw new InputError(`${owner} has no channel ${text}. Use 1 to ${names.length}, or a channel's name.`);
  return place;
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("Give a port from 0 to 65535.");
  return Number(text);
}

/** Text for the end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** Starts a command whose help ends with these example command lines. */
export function defineCommand(name: string, description: string, ...exampleLines: string[]): Command {
  return new Command(name).description(description).addHelpText("after", examples(...exampleLines));
}

/** For an option that someone might repeat, expecting both to count. */
export function once(text: string, before: string | undefined): string {
  if (before === undefined) return text;
  throw new InvalidArgumentError("This option can be given only once.");
}
