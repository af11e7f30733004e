/** A fault in what the user gave us. Its message names the cause and the remedy, and is shown as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
