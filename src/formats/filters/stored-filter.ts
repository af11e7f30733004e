/**
 * The form in which settings and presets store a filter. The taps of an impulse response go into a separate WAV file,
 * which is named by its hash.
 */

import * as v from "valibot";
import { BAND_TYPES } from "../../dsp/biquad.ts";
import { type Filter, type ImpulseFilter, PASS_TYPES, PHASES } from "../../filter/filter.ts";
import { memorySource, openAudioFile, readAllChannels } from "../audio/audio-file.ts";
import { encodeWav } from "../audio/wav-writer.ts";

export const IMPULSE_ID = /^[0-9a-f]{32}$/;

const number = v.pipe(v.number(), v.finite());
const numbers = v.pipe(v.array(number), v.minLength(1), v.readonly());

export const CurveSchema = v.pipe(
  v.object({ frequencies: numbers, levels: numbers }),
  v.check(({ frequencies, levels }) => frequencies.length === levels.length),
);

const ImpulseSchema = v.object({
  kind: v.literal("impulse"),
  id: v.pipe(v.string(), v.regex(IMPULSE_ID)),
  sampleRate: v.optional(number),
  trimmed: v.optional(v.boolean()),
});
const list = <Item extends v.GenericSchema>(item: Item) => v.pipe(v.array(item), v.readonly());
const ChainSchema = v.object({
  bands: list(
    v.object({
      type: v.picklist(BAND_TYPES),
      frequencyHz: number,
      gainDb: number,
      q: number,
      octaves: v.optional(number),
      pole: v.optional(v.object({ frequencyHz: number, q: number })),
    }),
  ),
  curve: v.optional(CurveSchema),
  sections: v.optional(list(v.object({ b: numbers, a: numbers }))),
  impulses: v.optional(list(ImpulseSchema)),
  gainDb: v.optional(number),
  delayMs: v.optional(number),
  delaySamples: v.optional(number),
});

export const StoredFilterSchema = v.object({
  name: v.string(),
  gainDb: number,
  phase: v.optional(v.picklist(PHASES)),
  taps: v.optional(number),
  shape: v.variant("kind", [
    v.object({
      kind: v.literal("pass"),
      type: v.picklist(PASS_TYPES),
      edgesHz: numbers,
      transitionHz: v.optional(number),
      attenuationDb: v.optional(number),
    }),
    v.object({
      kind: v.literal("equalizer"),
      ...ChainSchema.entries,
      perChannel: v.optional(list(ChainSchema)),
      sampleRate: v.optional(number),
    }),
    ImpulseSchema,
  ]),
});

export type StoredFilter = v.InferOutput<typeof StoredFilterSchema>;

/** The ids of the taps that are already stored. */
const ids = new WeakMap<readonly Float32Array[], string>();

/** `save` stores a WAV file and returns its id. */
export async function storeFilter(
  filter: Filter,
  save: (wav: Uint8Array<ArrayBuffer>) => Promise<string>,
): Promise<StoredFilter> {
  const store = async ({ channels, ...rest }: ImpulseFilter) => {
    const id = ids.get(channels) ?? (await save(encodeWav(channels, rest.sampleRate ?? 48000)));
    ids.set(channels, id);
    return { ...rest, id };
  };
  return { ...filter, shape: (await mapImpulses(filter.shape, store)) as StoredFilter["shape"] };
}

/** `load` returns the WAV file that the library stores under an id. */
export function restoreFilter(stored: StoredFilter, load: (id: string) => Promise<Uint8Array>): Promise<Filter> {
  return withTaps(stored, async (id) => {
    const channels = await readAllChannels(
      await openAudioFile(memorySource(`The stored copy of ${stored.name}`, await load(id))),
    );
    ids.set(channels, id);
    return channels;
  });
}

/** Returns the filter with the id of each impulse response replaced by its taps. */
export async function withTaps(
  stored: StoredFilter,
  tapsOf: (id: string) => Promise<ImpulseFilter["channels"]>,
): Promise<Filter> {
  const restore = async ({ id, ...rest }: v.InferOutput<typeof ImpulseSchema>) => ({
    ...rest,
    channels: await tapsOf(id),
  });
  return { ...stored, shape: (await mapImpulses(stored.shape, restore)) as Filter["shape"] };
}

interface ImpulseHolder<Taps> {
  readonly kind?: string;
  readonly impulses?: readonly Taps[];
  readonly perChannel?: readonly Omit<ImpulseHolder<Taps>, "kind">[];
}

/** Returns a copy of a filter's shape, with `convert` applied to every impulse response in it. */
async function mapImpulses<Taps>(
  shape: ImpulseHolder<Taps>,
  convert: (impulse: Taps) => Promise<object>,
): Promise<object> {
  if (shape.kind === "impulse") return convert(shape as Taps);
  const { impulses, perChannel } = shape;
  return {
    ...shape,
    ...(impulses && { impulses: await Promise.all(impulses.map(convert)) }),
    ...(perChannel && { perChannel: await Promise.all(perChannel.map((chain) => mapImpulses(chain, convert))) }),
  };
}
