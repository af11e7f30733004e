import type { Filter } from "../../filter/filter.ts";
import { InputError } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";

export interface LoadedFilter {
  readonly filter: Filter;
  /** Notes for the user on how ambiguous parts of the file were interpreted. */
  readonly notes: readonly string[];
  /**
   * Present for Equalizer APO's text, whose meaning depends on the signal's channels. `filter` is for the smallest
   * layout that has every channel that the text names.
   */
  forChannels?(channelNames: readonly string[]): LoadedFilter;
}

/** The choices that a filter file may leave to the user. */
export interface FilterChoices {
  /** The names, or parts of the names, of the Equalizer APO `Device` and `Stage` sections to use. */
  readonly section?: readonly string[];
  /** The sample rate for which miniDSP biquads were designed. */
  readonly biquadRate?: number;
}

export interface FilterContext extends FilterChoices {
  /**
   * Opens the file at `path`, which the file `from` refers to. Without this function, a filter cannot refer to other
   * files.
   */
  open?(path: string, from: string): Promise<ByteSource>;
}

/**
 * Thrown if a file can be read only once the user sets `choice` to one of `answers`. The message does not say how to do
 * that, so the caller adds it.
 */
export class ChoiceNeededError extends InputError {
  readonly choice: keyof FilterChoices;
  readonly answers: readonly string[];

  constructor(message: string, choice: keyof FilterChoices, answers: readonly string[]) {
    super(message);
    this.choice = choice;
    this.answers = answers;
  }
}
