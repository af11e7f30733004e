/** The snapshot format. docs/snapshot.schema.json is generated from this file, and docs/snapshots.md explains it. */

import * as v from "valibot";
import { WEIGHTINGS } from "../../analysis/corrections.ts";
import { SCALES } from "../../analysis/spectrum/options.ts";
import { InputError } from "../../input-error.ts";

export const FORMAT = "earglass-snapshot";
export const VERSION = 1;
export const SUFFIX = ".earglass.json";
export const COLOUR_COUNT = 6;

const about = <Schema extends v.GenericSchema>(text: string, schema: Schema) => v.pipe(schema, v.description(text));
const number = v.number();
const count = v.pipe(number, v.minValue(0));
const positive = v.pipe(number, v.gtValue(0));
const numbers = v.pipe(v.array(number), v.readonly());
const list = <Item extends v.GenericSchema>(item: Item) => v.pipe(v.array(item), v.readonly());
const point = { frequency: number, level: number };

const CurveSchema = v.object({ frequencies: numbers, levels: numbers });
const distortion = {
  ...CurveSchema.entries,
  floor: about("The noise floor. The curve has a point only if it is clearly above this floor.", CurveSchema),
};

const AnalysisSchema = v.object({
  size: positive,
  window: v.string(),
  overlap: count,
  scale: v.picklist(SCALES),
  engine: v.optional(v.string()),
  noiseBandwidth: about(
    "In Hz. Subtract 10·log10 of this from a level on the tone scale to get the density scale.",
    positive,
  ),
  averages: about("How many FFT frames were averaged.", count),
  averaging: v.optional(about("Absent for a plain mean.", v.picklist(["off", "exponential"]))),
  averagingSeconds: v.optional(count),
});

export const ChannelSchema = v.object({
  name: v.optional(v.string()),
  derived: v.optional(
    about("True for a filtered, mid or side channel. These come after the input channels.", v.boolean()),
  ),
  rms: about("The RMS level of the samples in dBFS, with no corrections.", number),
  samplePeak: v.optional(number),
  clippedSamples: v.optional(count),
  peaks: about("Strongest first.", list(v.object(point))),
  bands: v.optional(list(v.object({ ...point, narrow: v.optional(v.boolean()), partial: v.optional(v.boolean()) }))),
  distortion: v.optional(
    v.object({
      thd: v.optional(about("Absent if the tone has no harmonic in the band.", number)),
      thdn: number,
      thdInNoise: v.optional(v.boolean()),
      sinad: v.optional(number),
      noiseFloor: v.optional(number),
      fundamental: v.optional(v.object(point)),
      fromHz: v.optional(number),
      toHz: v.optional(number),
    }),
  ),
  soundLevel: v.optional(
    v.object({
      leq: number,
      fastMax: number,
      slowMax: number,
      seconds: number,
      l10: v.optional(about("The level that the Fast reading exceeds for 10 % of the time.", number)),
      l50: v.optional(number),
      l90: v.optional(number),
      cPeak: v.optional(about("The C-weighted peak, whatever the weighting of the rest.", number)),
    }),
  ),
  truePeak: v.optional(about("In dBTP.", number)),
  levels: about("One corrected level for each frequency. Silence is −300.", numbers),
  maxima: v.optional(about("The highest level in any one frame.", numbers)),
  phase: v.optional(about("The phase of a transfer function in degrees, with the delay removed.", numbers)),
  coherence: v.optional(numbers),
  impulse: v.optional(
    about(
      "The impulse response of a transfer function, with the calibration applied.",
      v.object({
        start: about("The time of its first sample, in seconds after the reference.", number),
        samples: v.pipe(v.array(number), v.minLength(1), v.readonly()),
      }),
    ),
  ),
});

/**
 * The fields that a listing needs. Earglass writes them first, so that it can read them without the rest of the file.
 */
export const SummarySchema = v.object({
  format: v.literal(FORMAT),
  version: v.literal(VERSION),
  kind: v.optional(about("Absent for a spectrum.", v.picklist(["response", "transfer"]))),
  name: v.optional(v.string()),
  note: v.optional(v.string()),
  colour: v.optional(about(`One of the window's ${COLOUR_COUNT} colours, from 0.`, count)),
  time: v.optional(about("When it was taken, in ISO 8601.", v.string())),
  source: v.optional(v.string()),
  sampleRate: about("0 for an imported response.", count),
  frames: about("Samples per channel that were analyzed.", count),
  unit: v.optional(about("The unit of the levels. Absent means dBFS.", v.string())),
  analysis: v.optional(AnalysisSchema),
  droppedSamples: v.optional(about("Samples per channel that were lost.", count)),
  unplacedSamples: v.optional(about("Lost samples whose position is not known. Frames may span such a gap.", count)),
  paddingSamples: v.optional(about("Zeros that the browser put in, and that were taken out before measuring.", count)),
  restoredSamples: v.optional(about("Samples that the browser discarded, and that were put back.", count)),
  lossesUnknown: v.optional(about("True if the browser may have lost or added samples unnoticed.", v.boolean())),
  voiceProcessing: v.optional(list(v.string())),
  delay: v.optional(about("The delay of a transfer function, in seconds.", number)),
  driftPpm: v.optional(about("The compensated drift of the recorder's clock. Absent if it is not known.", number)),
  marksDelay: v.optional(about("The delay of a sweep's timing marks, in seconds.", number)),
  polarity: v.optional(about("The sign of the impulse response's peak.", v.picklist([1, -1]))),
  speaker: v.optional(
    about("The output channel that was measured, from 1.", v.pipe(number, v.integer(), v.minValue(1))),
  ),
  sweep: v.optional(
    about(
      "The length of a sweep, and the band in which its response could be read.",
      v.object({
        seconds: positive,
        fromHz: positive,
        toHz: positive,
        recordedUntil: about("The time in the impulse response at which the recording of toHz ends.", number),
        octaveSeconds: about("The time in which the sweep rises by an octave.", positive),
      }),
    ),
  ),
  warnings: v.optional(about("Sentences that say what limits a transfer function.", list(v.string()))),
  bandsPerOctave: v.optional(
    about("Present if the bands were measured from the samples, and not summed from bins.", positive),
  ),
  loudness: v.optional(
    about(
      "The loudness by ITU-R BS.1770 and EBU R 128 in LUFS, and its range in LU.",
      v.object({
        integrated: v.optional(number),
        range: v.optional(number),
        maxMomentary: number,
        maxShortTerm: v.optional(number),
      }),
    ),
  ),
  series: v.optional(
    v.object({
      index: count,
      startSeconds: about("The time since the recording started.", count),
      gapSeconds: v.optional(about("How long the input was missing, before or during this snapshot.", count)),
    }),
  ),
});

export const SnapshotSchema = v.object({
  ...SummarySchema.entries,
  frequencies: about(
    "Ascending frequencies in Hz. A spectrum has every bin from 0 to half the sample rate.",
    v.pipe(v.array(count), v.minLength(2), v.readonly()),
  ),
  channels: v.pipe(v.array(ChannelSchema), v.minLength(1), v.readonly()),
  harmonics: v.optional(
    about(
      "Levels in dB relative to the fundamental, against the frequency of the fundamental.",
      list(v.object({ order: positive, ...distortion })),
    ),
  ),
  thd: v.optional(about("The sum of those harmonics up to 20 kHz.", v.object(distortion))),
  corrections: v.optional(
    about(
      "Each level had the weighting and the offset added, and the calibration subtracted.",
      v.object({
        weighting: v.optional(v.picklist(WEIGHTINGS)),
        splOffsetDb: v.optional(number),
        calibration: v.optional(
          v.object({ name: v.string(), sensitivity: v.optional(v.string()), frequencies: numbers, levels: numbers }),
        ),
      }),
    ),
  ),
  filter: v.optional(
    about(
      "The filter that was running, as the settings store it.",
      v.looseObject({ name: v.string(), bypassed: v.boolean() }),
    ),
  ),
});

export type Summary = v.InferOutput<typeof SummarySchema>;
export type Snapshot = v.InferOutput<typeof SnapshotSchema>;
export type SnapshotChannel = Snapshot["channels"][number];

/** Parses and checks a snapshot. Fields that this version does not know are kept. */
export function parseSnapshot(text: string, name: string): Snapshot {
  const damaged = (fault: string) => new InputError(`${name} is a damaged snapshot: ${fault}. Restore it from a copy.`);
  const json = v.safeParse(v.pipe(v.string(), v.trim(), v.parseJson()), text);
  if (!json.success) throw damaged("it is not whole JSON");
  const head = v.safeParse(v.object({ format: v.literal(FORMAT), version: number }), json.output);
  if (!head.success) throw new InputError(`${name} is not an Earglass snapshot. Choose a file that Earglass saved.`);
  if (head.output.version > VERSION)
    throw new InputError(
      `${name} is from a newer Earglass (version ${head.output.version} of the format). Update Earglass to open it.`,
    );
  const result = v.safeParse(SnapshotSchema, json.output, { abortEarly: true });
  if (!result.success) throw damaged(`${v.getDotPath(result.issues[0])} is missing or wrong`);

  const { frequencies, channels, corrections, harmonics = [], thd, sampleRate } = result.output;
  if (frequencies.some((hz, point) => !Number.isFinite(hz) || hz <= frequencies[point - 1]))
    throw damaged("its frequencies do not rise");
  const columns = channels.flatMap(({ levels, maxima, phase, coherence }) => [levels, maxima, phase, coherence]);
  if (
    columns.some(
      (column) => column && (column.length !== frequencies.length || column.some((value) => Math.abs(value) > 1000)),
    )
  ) {
    throw damaged("its levels do not fit its frequencies");
  }
  const curves = [...harmonics, ...(thd ? [thd] : [])].flatMap((each) => [each, each.floor]);
  if (curves.some((each) => each.levels.length !== each.frequencies.length))
    throw damaged("its harmonics do not fit their frequencies");
  if (
    channels.some(({ impulse }) => impulse && (sampleRate === 0 || impulse.samples.some((tap) => Math.abs(tap) > 1e30)))
  )
    throw damaged("its impulse response is not possible");
  const curve = corrections?.calibration;
  if (curve && (curve.levels.length === 0 || curve.levels.length !== curve.frequencies.length))
    throw damaged("its calibration is incomplete");
  return json.output as Snapshot;
}

export function serializeSnapshot(snapshot: Snapshot): string {
  const { frequencies, channels, harmonics, thd, corrections, filter, ...summary } = snapshot;
  return `${JSON.stringify({ ...summary, frequencies, channels, harmonics, thd, corrections, filter })}\n`;
}

/**
 * Reads the summary from the first bytes of a file that `serializeSnapshot` wrote. Returns undefined for any other
 * file.
 */
export function parseSummary(start: string): Summary | undefined {
  const end = start.indexOf(',"frequencies":[');
  if (end < 0) return undefined;
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), SummarySchema), `${start.slice(0, end)}}`);
  return result.success ? result.output : undefined;
}

export const summaryOf = (snapshot: Snapshot): Summary => v.parse(SummarySchema, snapshot);
