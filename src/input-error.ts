/** An error in the user's input. Its message names the cause and the remedy, and is shown to the user unchanged. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Calls `run`, and puts `name` in front of the message of any InputError that it throws. */
export function withErrorPrefix<Result>(name: string, run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** A callback for warnings about input that has a flaw but can still be used. */
export type Warn = (message: string) => void;
