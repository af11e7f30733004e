/** How to start a program that shows the page. */
export interface WindowCommand {
  readonly path: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** Chromium, and so Electron, will not start as root with its sandbox on. No one else goes without it. */
export function sandboxFlags(userId = process.getuid?.()): string[] {
  return userId === 0 ? ["--no-sandbox"] : [];
}
