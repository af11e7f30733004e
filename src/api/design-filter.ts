import type { Filter, Fir, Phase } from "../filter/filter.ts";
import { toFir } from "../filter/to-fir.ts";
import { InputError, type Warn } from "../input-error.ts";

/** Each option that is given replaces the filter's own value. */
export interface DesignOptions {
  readonly taps?: number;
  readonly phase?: Phase;
  /** The width of a pass filter's transition band, in Hz. */
  readonly transition?: number;
  /** The stop-band attenuation of a pass filter, in dB. */
  readonly attenuation?: number;
}

const UNUSABLE_OPTIONS = {
  pass: [],
  equalizer: ["transition", "attenuation"],
  impulse: ["transition", "attenuation", "taps", "phase"],
} as const;

/** Returns a filter's taps at a sample rate. `note` receives each remark on how they were made. */
export function designFilter(
  filter: Filter,
  options: DesignOptions & { sampleRate: number; maxTaps?: number },
  note: Warn = () => {},
): Fir {
  const fir = toFir(withDesignOptions(filter, options), options.sampleRate, options.maxTaps);
  for (const remark of fir.notes) note(`${filter.name}: ${remark}`);
  return fir;
}

/** Throws an InputError for an option that does not apply to this kind of filter. */
export function withDesignOptions(filter: Filter, options: DesignOptions): Filter {
  const { name, shape } = filter;
  const unusable = UNUSABLE_OPTIONS[shape.kind].find((option) => options[option] !== undefined);
  const content = shape.kind === "impulse" ? "finished taps" : "an EQ";
  if (unusable) throw new InputError(`--${unusable} does not apply to ${name}, which holds ${content}. Leave it out.`);
  const designed = { ...filter, taps: options.taps ?? filter.taps, phase: options.phase ?? filter.phase };
  if (shape.kind !== "pass") return designed;
  const { transition = shape.transitionHz, attenuation = shape.attenuationDb } = options;
  return { ...designed, shape: { ...shape, transitionHz: transition, attenuationDb: attenuation } };
}
