import { formatCount, formatDuration, formatRate, formatSigned } from "../../charts/readouts.ts";
import type { Fir } from "../../filter/filter.ts";
import { delaySamples, measureResponse } from "../../filter/response.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import { writeTapsText } from "../../formats/filters/taps-text.ts";
import { print } from "../process/terminal.ts";
import { formatOf, writeOutput } from "./output-file.ts";

const TAPS_FORMATS = ["wav", "irs", "txt", "csv"] as const;

/** Writes the taps, and prints one line about them. */
export async function saveTaps(path: string, fir: Fir): Promise<void> {
  const { channels, sampleRate } = fir;
  const asText = ["txt", "csv"].includes(formatOf(path, TAPS_FORMATS));
  await writeOutput(path, asText ? writeTapsText(fir) : encodeWav(channels, sampleRate));
  const facts = [
    `${formatCount(channels[0].length, "tap")} at ${formatRate(sampleRate)}`,
    `delay ${formatDuration(delaySamples(channels) / sampleRate)}`,
    `peak gain ${formatSigned(measureResponse(fir).peakGainDb, 2)} dB`,
  ];
  print(`${path}: ${facts.join(", ")}`);
}
