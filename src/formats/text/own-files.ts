/** Recognises Earglass's own JSON files among other text. */

import type { TextFile } from "./lines.ts";

export type EarglassFormat = "snapshot" | "filter";

/** Returns undefined if the text is neither a snapshot nor a filter preset. */
export function earglassFormatOf({ lines }: TextFile): EarglassFormat | undefined {
  if (!lines[0]?.text.startsWith("{")) return undefined;
  return (["snapshot", "filter"] as const).find((format) => lines.some(({ text }) => namesFormat(text, format)));
}

export const namesFormat = (json: string, format: EarglassFormat): boolean =>
  new RegExp(`"format"\\s*:\\s*"earglass-${format}"`).test(json);
