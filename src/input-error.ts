/** A fault in what the user gave us. Its message names the cause and the remedy, and is shown as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Puts a name in front of any InputError that `run` throws. */
export function withErrorPrefix<Result>(name: string, run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** Takes a sentence about input that can be used, but has a flaw. */
export type Warn = (message: string) => void;
