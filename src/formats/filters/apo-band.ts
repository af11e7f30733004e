/** Parses one "Filter:" line in the same way as Equalizer APO. */

import { decaySamples, type EqBand, type IirSection } from "../../dsp/biquad.ts";
import { BAND_LIMITS, hasGain } from "../../filter/filter.ts";
import type { InputError } from "../../input-error.ts";
import { quoted } from "../text/lines.ts";

export interface LineReader {
  number(text: string | undefined, meaning: string): number;
  error(message: string): InputError;
  note(message: string): void;
}

/** Equalizer APO's filter codes, each with its default Q. A shelf has a default slope instead. */
const TYPES = new Map<string, { type: EqBand["type"]; q?: number }>(
  (
    [
      ["PK PEQ MODAL", "peak"],
      ["LP LPQ", "low-pass", Math.SQRT1_2],
      ["HP HPQ", "high-pass", Math.SQRT1_2],
      ["LP1", "first-order low-pass", Math.SQRT1_2],
      ["HP1", "first-order high-pass", Math.SQRT1_2],
      ["L-T", "linkwitz transform"],
      ["BP", "band-pass", Math.SQRT1_2],
      ["NO NOTCH", "notch", 30],
      ["AP", "all-pass"],
      ["LS LSC", "low-shelf"],
      ["HS HSC", "high-shelf"],
    ] as const
  ).flatMap(([codes, type, q]) => codes.split(" ").map((code) => [code, { type, q }] as const)),
);
/**
 * Translates REW's two-word names to Equalizer APO's codes. In REW, the frequency of a shelf with a Q is its midpoint.
 */
const REW_NAMES = [
  [/^([LH]S) Q(?= Fc)/i, "$1C"],
  [/^([LH]P|Notch) Q(?= Fc)/i, "$1"],
  [/^All[ -]?pass/i, "AP"],
] as const;
const DEFAULT_SLOPE = 0.9;
const MAX_ORDER = 16;
const KEYWORDS = new Set(["FC", "GAIN", "Q", "OCT", "T60", "TARGET", "FP", "QP"]);
const UNITS = new Set(["HZ", "DB", "BW", "MS"]);

/** Parses a biquad from the words that follow "ON". */
export function readBand(all: readonly string[], reader: LineReader): EqBand {
  const [code = "", ...words] = REW_NAMES.reduce((text, [name, apo]) => text.replace(name, apo), all.join(" ")).split(
    " ",
  );
  const knownType = TYPES.get(code.toUpperCase());
  if (!knownType)
    throw reader.error(
      `${quoted(code)} is not a filter type that Earglass knows. Use one of ${[...TYPES.keys()].join(", ")}.`,
    );
  const fields = readFields(words, reader);
  const { type } = knownType;
  const isShelf = type.endsWith("shelf");
  const checkRange = (key: keyof typeof BAND_LIMITS, name: string, value: number | undefined) => {
    const { min, max } = BAND_LIMITS[key];
    if (value === undefined) throw reader.error(`${code} needs its ${name}.`);
    if (!(value >= min && value <= max))
      throw reader.error(`the ${name} of ${value} is not possible. Use ${min} to ${max}.`);
    return value;
  };

  const gainDb = hasGain(knownType) ? checkRange("gainDb", "Gain", fields.get("GAIN")) : 0;
  const amplitude = 10 ** (gainDb / 40);
  const spread = amplitude + 1 / amplitude;
  const slopeDb = fields.get("SLOPE");
  const slope = slopeDb === undefined ? DEFAULT_SLOPE : slopeDb / 12;
  const octaves = fields.has("Q") || isShelf ? undefined : fields.get("OCT");
  const defaultQ = isShelf
    ? (spread * (1 / slope - 1) + 2) ** -0.5
    : octaves
      ? 0.5 / Math.sinh((Math.LN2 / 2) * octaves)
      : knownType.q;
  const q = checkRange("q", "Q", fields.get("Q") ?? defaultQ);

  let frequencyHz = checkRange("frequencyHz", "Fc", fields.get("FC"));
  if (/^[LH]S$/i.test(code) && (fields.has("Q") || slopeDb !== undefined)) {
    const toMidpoint = 10 ** ((Math.abs(gainDb) * ((1 / q ** 2 - 2) / spread + 1)) / 80);
    const midpointHz = type === "low-shelf" ? frequencyHz * toMidpoint : frequencyHz / toMidpoint;
    frequencyHz = checkRange("frequencyHz", "midpoint", midpointHz);
    reader.note(
      "LS and HS are read as Equalizer APO reads them, with Fc as a corner. Older AutoEq files mean the midpoint: write LSC and HSC for that.",
    );
  }
  const pole = type === "linkwitz transform" && {
    frequencyHz: checkRange("frequencyHz", "Fp", fields.get("FP")),
    q: checkRange("q", "Qp", fields.get("QP")),
  };
  return { type, frequencyHz, gainDb, q, ...(octaves && { octaves }), ...(pole && { pole }) };
}

/** Returns the value of each keyword. A number with no keyword in front of it is a shelf's slope. */
function readFields(words: readonly string[], reader: LineReader): Map<string, number> {
  const fields = new Map<string, number>();
  let name: string | undefined = "SLOPE";
  for (const [index, word] of words.entries()) {
    const upper = word.toUpperCase();
    if (KEYWORDS.has(upper)) name = upper;
    else if (upper === "KHZ") fields.set("FC", 1000 * (fields.get("FC") ?? 0));
    else if (!UNITS.has(upper)) {
      if (name === undefined)
        throw reader.error(`${quoted(word)} is not expected here. Write Fc, Gain and Q, each with its value.`);
      const thousands =
        name === "FC" && /^1?\d[.,]\d{3}$/.test(word) && !/^0/.test(word) && !/^kHz$/i.test(words[index + 1] ?? "");
      if (thousands) reader.note(`"${word} Hz" is read as ${word.replace(/\D/, "")} Hz, as Equalizer APO reads it.`);
      const meaning = name === "SLOPE" ? "Fc, Gain or Q" : `a value for ${name.toLowerCase()}`;
      fields.set(name, reader.number(thousands ? word.replace(/\D/, "") : word, meaning));
      name = undefined;
    }
  }
  return fields;
}

/** Parses IIR coefficients from the words that follow "ON IIR". */
export function readSection(words: readonly string[], reader: LineReader): IirSection {
  const order = reader.number(words[1], "an order");
  const terms = words.slice(3).map((word) => reader.number(word, "a coefficient"));
  if (!Number.isInteger(order) || order < 1 || order > MAX_ORDER || terms.length !== 2 * order + 2) {
    throw reader.error(
      `an IIR filter needs "Order N Coefficients", with N from 1 to ${MAX_ORDER}, and 2N + 2 numbers.`,
    );
  }
  const scaled = terms.map((term) => term / terms[order + 1]);
  const section = { b: scaled.slice(0, order + 1), a: scaled.slice(order + 1) };
  if (!Number.isFinite(decaySamples(section)))
    throw reader.error("this IIR filter is unstable. Check that its coefficients are in the order b0 b1 … a0 a1 ….");
  reader.note("IIR coefficients state no sample rate, so they run at the signal's rate.");
  return section;
}
