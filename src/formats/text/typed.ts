/** Parses the values that users type, both in command-line options and in the window's fields. */

import { COSINE_WINDOWS } from "../../dsp/windows.ts";
import { parseDecimal } from "./numbers.ts";

/** The units that may follow each kind of number, in lower case, with their factors. */
const UNITS = {
  number: {},
  count: { k: 1000, samples: 1, taps: 1 },
  rate: { hz: 1, k: 1000, khz: 1000 },
  Hz: { hz: 1, k: 1000, khz: 1000 },
  dB: { db: 1, dbfs: 1, dbspl: 1, "db/oct": 1, "db/octave": 1 },
  s: {
    ms: 0.001,
    s: 1,
    sec: 1,
    secs: 1,
    second: 1,
    seconds: 1,
    m: 60,
    min: 60,
    minute: 60,
    minutes: 60,
    h: 3600,
    hour: 3600,
    hours: 3600,
  },
  ms: { ms: 1, s: 1000 },
  fraction: { "%": 0.01 },
} satisfies Record<string, Record<string, number>>;

export type Quantity = keyof typeof UNITS;

/**
 * Parses a number with an optional unit. Returns undefined if the text is invalid or ambiguous, as the frequency
 * "62,500" is: its comma could mark decimals or thousands.
 */
export function parseQuantity(text: string, quantity: Quantity): number | undefined {
  const plain = text.normalize("NFKC").replace(/[−–]/g, "-").replace(/\s|_/g, "").toLowerCase();
  const [, digits = "", unit = ""] = /^([+-]?[\d.,']+(?:e[+-]?\d+)?)(.*)$/.exec(plain) ?? [];
  const factor = unit === "" ? 1 : new Map<string, number>(Object.entries(UNITS[quantity])).get(unit);
  const mayGroup = factor === 1 && /^[1-9]\d{0,2}(,\d{3})+$/.test(digits);
  const isInteger = quantity === "count" || quantity === "rate";
  if (mayGroup && quantity === "Hz" && !digits.endsWith(",000")) return undefined;

  const grouped = mayGroup && (isInteger || quantity === "Hz");
  const value = parseDecimal(digits, !grouped && digits.lastIndexOf(",") > digits.lastIndexOf(".") ? "," : ".");
  if (value === undefined || factor === undefined) return undefined;
  // A size of "8k" is 8192, and one of "48k" is 48000.
  if (quantity === "count" && unit === "k" && Number.isInteger(Math.log2(value))) return 1024 * value;
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}

const normalizeName = (name: string) => name.toLowerCase().replace(/[\s_-]/g, "");

/** Returns the entry of `names` that the text or its alias matches. Letter case and hyphens are ignored. */
export function parseName<Name extends string>(
  text: string,
  names: readonly Name[],
  aliases: Record<string, Name> = {},
): Name | undefined {
  const wanted = normalizeName(text);
  return names.find((name) => normalizeName(name) === wanted) ?? new Map(Object.entries(aliases)).get(wanted);
}

const WINDOW_ALIASES = {
  hanning: "hann",
  vonhann: "hann",
  rect: "rectangular",
  rectangle: "rectangular",
  boxcar: "rectangular",
  uniform: "rectangular",
  none: "rectangular",
  bh: "blackman-harris",
  bh4: "blackman-harris",
  blackmanharris4: "blackman-harris",
} as const;

/** Returns Earglass's own name for the window that the text names, or the unchanged text if it names none. */
export function canonicalWindowName(text: string): string {
  const beta = /^kaiser[:= (]+([^)]*)/i.exec(text)?.[1];
  if (beta) return `kaiser:${parseQuantity(beta, "number") ?? beta}`;
  return parseName(text, COSINE_WINDOWS, WINDOW_ALIASES) ?? text;
}

/** Returns the index of the channel that has this name or number, or undefined if there is no such channel. */
export function parseChannel(text: string, names: readonly (string | undefined)[]): number | undefined {
  const wanted = normalizeName(text).replace("center", "centre");
  const named = names.findIndex((name) => name !== undefined && normalizeName(name) === wanted);
  const side = ["left", "right"].findIndex((name) => name === wanted || name[0] === wanted);
  const index = named >= 0 ? named : side >= 0 ? side : Number(/^\d+$/.exec(wanted)?.[0]) - 1;
  return index >= 0 && index < names.length ? index : undefined;
}
