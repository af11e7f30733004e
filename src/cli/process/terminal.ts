/** The exit statuses for a failed comparison and for bad input. */
export const DIFFERENT = 1;
export const BAD_INPUT = 2;

/** Escapes control characters, which a terminal would otherwise obey if a file's name contained them. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Erases a progress bar from the terminal line on which the next text begins. */
export function clearLine(): void {
  if (process.stderr.isTTY) process.stderr.write("\x1b[K");
}

/** Writes one line to standard error. */
export function say(message: string): void {
  clearLine();
  process.stderr.write(`earglass: ${printable(message)}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Writes one line of results to standard output. */
export function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}
