import type { Filter } from "../../filter/filter.ts";
import { InputError } from "../../input-error.ts";
import type { ByteSource } from "../audio/audio-file.ts";

export interface LoadedFilter {
  readonly filter: Filter;
  /** How the file was read, where it could have been meant otherwise. */
  readonly notes: readonly string[];
}

/** What a filter's file may leave to the user. */
export interface FilterChoices {
  /** Names of Equalizer APO's `Device` and `Stage` sections, or parts of them. */
  readonly section?: readonly string[];
  /** The rate that miniDSP biquads were made for. */
  readonly biquadRate?: number;
}

export interface FilterContext extends FilterChoices {
  /** Opens a file that the file `from` names. Without it, no other file can be reached. */
  open?(path: string, from: string): Promise<ByteSource>;
}

/** The file can be read once one of `answers` is given as `choice`. The message lacks the way to give it. */
export class ChoiceNeededError extends InputError {
  readonly choice: keyof FilterChoices;
  readonly answers: readonly string[];

  constructor(message: string, choice: keyof FilterChoices, answers: readonly string[]) {
    super(message);
    this.choice = choice;
    this.answers = answers;
  }
}
