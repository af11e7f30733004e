/** Reads an impulse response that is to be measured, and refuses audio of any other kind. */

import { type Fir, MAX_TAPS } from "../../filter/filter.ts";
import { InputError, type Warn } from "../../input-error.ts";
import { type AudioKind, audioKind, noiseFraction } from "../../measure/audio-kind.ts";
import { applyGate } from "../../measure/gate.ts";
import { checkImpulseRate } from "../../measure/impulse.ts";
import { fromImpulse } from "../../measure/measurement.ts";
import { type ByteSource, openAudioFile, readAllChannels } from "../audio/audio-file.ts";
import { readImpulse } from "../filters/impulse-file.ts";
import { measurementToSnapshot } from "./measurement.ts";
import type { Snapshot } from "./schema.ts";

/** With this fraction of noise in its energy, a response reads 0.4 dB high on average. */
const NOISY_FRACTION = 0.1;

/** Throws an InputError that says what the audio is and what to run on it, unless it is an impulse response. */
export function requireImpulseResponse({ channels, sampleRate }: Omit<Fir, "notes">, name: string): void {
  checkImpulseRate(sampleRate, name);
  const kind = audioKind(channels, sampleRate);
  if (kind === "impulse response") return;
  const file = /[^\w./-]/.test(name) ? `"${name}"` : name;
  const transfer = (reference: string) => `earglass transfer ${reference} ${file} -o response.earglass.json`;
  const advice: Record<Exclude<AudioKind, "impulse response">, string> = {
    sweep: `It holds a sweep. With the sweep that was played as SWEEP, run: ${transfer("SWEEP")}`,
    tone: `It holds a tone, which has only one frequency. For its level and distortion, run: earglass analyze ${file} --distortion`,
    noise: `It holds noise or another steady sound. For pink noise, correct the snapshot that earglass analyze saves. Otherwise, with the signal that was played as REFERENCE, run: ${transfer("REFERENCE")}`,
    music: `It holds music, speech or another changing sound, whose spectrum earglass analyze gives. For a response, with the signal that was played as REFERENCE, run: ${transfer("REFERENCE")}`,
  };
  throw new InputError(`${name} is a recording, not an impulse response. ${advice[kind]}`);
}

/** Returns a warning if so much of an impulse response is noise that its frequency response reads high. */
export function noiseWarnings({ channels, sampleRate }: Omit<Fir, "notes">, name: string): string[] {
  const fraction = Math.min(...channels.map((samples) => noiseFraction(samples, sampleRate)));
  if (fraction < NOISY_FRACTION) return [];
  return [
    `About ${Math.round(100 * fraction)} % of the energy in ${name} is noise, which raises the response where it is weak. Cut off the noise after the decay, or measure louder.`,
  ];
}

/** Refuses audio that is too long for an impulse response, by what its start holds. Shorter audio passes. */
export async function refuseLongRecording(source: ByteSource): Promise<void> {
  const file = await openAudioFile(source, () => {});
  const { frames, sampleRate, channelNames } = file.info;
  if (frames <= MAX_TAPS) return;
  const channels = await readAllChannels(file, MAX_TAPS / channelNames.length);
  requireImpulseResponse({ channels, sampleRate }, source.name);
  throw new InputError(
    `${source.name} lasts ${Math.round(frames / sampleRate)} s, and an impulse response may last ${Math.floor(MAX_TAPS / sampleRate)} s at its rate. Cut off the silence or noise around it.`,
  );
}

/** Returns one snapshot for each channel of an impulse response. */
export async function importImpulseResponse(source: ByteSource, warn: Warn): Promise<Snapshot[]> {
  const { name } = source;
  await refuseLongRecording(source);
  const { channels, sampleRate = 0 } = await readImpulse(source, warn);
  const fir = { channels, sampleRate, notes: [] };
  requireImpulseResponse(fir, name);
  const warnings = noiseWarnings(fir, name);
  const sounding = fromImpulse(fir).filter((_, channel) => channels[channel].some((sample) => sample !== 0));
  if (sounding.length === 0) throw new InputError(`${name} is silent. Measure or export it again.`);
  return sounding.map(({ fileChannel = 0, ...measurement }) => {
    const own = channels.length > 1 ? { name: `${name}, channel ${fileChannel + 1}`, speaker: fileChannel } : { name };
    return measurementToSnapshot(applyGate({ ...measurement, ...own, source: name, warnings }));
  });
}
