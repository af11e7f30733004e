import { type Argument, Command, InvalidArgumentError, type Option } from "commander";
import { parseChannel, parseName, parseQuantity, type Quantity } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";
import { describeRange, isInRange, type OptionRange, RANGES } from "../../option-ranges.ts";

const quantityParser =
  (quantity: Quantity, isValid: (value: number) => boolean, advice: string) =>
  (text: string): number => {
    const value = parseQuantity(text, quantity);
    if (value !== undefined && isValid(value)) return value;
    throw new InvalidArgumentError(advice);
  };

/** Returns a parser that accepts a number in the range, with or without its unit. */
export function parseInRange(range: OptionRange, advice = `Give a number ${describeRange(range)}.`) {
  const quantity = (range.unit?.replace(/^dB.*/, "dB") ?? "count") as Quantity;
  return quantityParser(quantity, (value) => isInRange(value, range), advice);
}

export const parseCount = quantityParser("count", () => true, "Give a whole number, such as 8192.");
export const parseFraction = quantityParser("fraction", () => true, "Give a fraction, such as 0.75 or 75%.");
export const parseFrequency = parseInRange(RANGES.frequency, "Give a frequency, such as 62.5, 1500 or 1.5kHz.");

/** Returns seconds. */
export const parseDuration = parseInRange(
  RANGES.duration,
  `Give a time ${describeRange(RANGES.duration)}, such as 500ms, 10s, 5m or 1h.`,
);

export const parseRate = quantityParser(
  "rate",
  (rate) => Number.isInteger(rate) && isInRange(rate, RANGES.sampleRate),
  `Give a whole number ${describeRange(RANGES.sampleRate)}, such as 48000.`,
);

/** Restricts an option or an argument to these names, like commander's `choices`, but in any letter case. */
export function oneOf<Holder extends Option | Argument>(holder: Holder, names: readonly string[]): Holder {
  holder.choices(names).argParser((text: string) => {
    const name = parseName(text, names);
    if (name === undefined) throw new InvalidArgumentError(`Allowed choices are ${names.join(", ")}.`);
    return name;
  });
  return holder;
}

/**
 * Returns the index of a channel that the user gave by number or by name. `owner` names the file or device in the
 * error.
 */
export function channelOf(text: string, names: readonly (string | undefined)[], owner: string): number {
  const index = parseChannel(text, names);
  if (index === undefined)
    throw new InputError(`${owner} has no channel ${text}. Use 1 to ${names.length}, or a channel's name.`);
  return index;
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("Give a port from 0 to 65535.");
  return Number(text);
}

/** Returns the examples for the end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** Starts a command whose help ends with these example command lines. */
export function defineCommand(name: string, description: string, ...exampleLines: string[]): Command {
  return new Command(name).description(description).addHelpText("after", examples(...exampleLines));
}

/** A parser that refuses a repeated option, because a user might expect both values to apply. */
export function once(text: string, previous: string | undefined): string {
  if (previous === undefined) return text;
  throw new InvalidArgumentError("This option can be given only once.");
}
