import { type Argument, InvalidArgumentError, type Option } from "commander";
import type { Quantity } from "../../formats/text/typed.ts";
import { parseChannel, parseName, parseQuantity } from "../../formats/text/typed.ts";
import { InputError } from "../../input-error.ts";

const RATES = { min: 1000, max: 1_536_000 };

const typed =
  (quantity: Quantity, fits: (value: number) => boolean, advice: string) =>
  (text: string): number => {
    const value = parseQuantity(text, quantity);
    if (value !== undefined && fits(value)) return value;
    throw new InvalidArgumentError(advice);
  };

export const parseBetween = (min: number, max: number, quantity: Quantity = "dB") =>
  typed(
    quantity,
    (value) => value >= min && value <= max,
    `Give a number${quantity === "dB" || quantity === "ms" ? ` of ${quantity}` : ""} from ${min} to ${max}.`,
  );
export const parseCount = typed("count", () => true, "Give a whole number, such as 8192.");
export const parseFraction = typed("fraction", () => true, "Give a fraction, such as 0.75 or 75%.");
export const parseFrequency = typed(
  "Hz",
  (hz) => hz >= 0 && hz <= 1e8,
  "Give a frequency, such as 62.5, 1500 or 1.5kHz.",
);
/** In seconds. */
export const parseDuration = typed(
  "s",
  (seconds) => seconds >= 0.01 && seconds <= 1e6,
  "Give a time of 10ms or more, such as 500ms, 10s, 5m or 1h.",
);
export const parseRate = typed(
  "rate",
  (rate) => Number.isInteger(rate) && rate >= RATES.min && rate <= RATES.max,
  `Give a whole number of Hz from ${RATES.min} to ${RATES.max}, such as 48000.`,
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

/** For an option that someone might repeat, expecting both to count. */
export function once(text: string, before: string | undefined): string {
  if (before === undefined) return text;
  throw new InvalidArgumentError("It can be given only once.");
}
