/** The command line of a program that shows the page. */
export interface WindowCommand {
  readonly path: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Whether the program is the user's everyday browser, which Earglass never terminates. */
  readonly isDefaultBrowser?: boolean;
}

/** Chromium and Electron refuse to start as root with the sandbox on. Every other user keeps the sandbox. */
export function sandboxFlags(userId = process.getuid?.()): string[] {
  return userId === 0 ? ["--no-sandbox"] : [];
}

export function defaultBrowser(url: string, platform = process.platform): WindowCommand {
  if (platform === "win32")
    return { path: "rundll32", args: ["url.dll,FileProtocolHandler", url], isDefaultBrowser: true };
  return { path: platform === "darwin" ? "open" : "xdg-open", args: [url], isDefaultBrowser: true };
}

/** Returns the line of a program's output that most likely explains why the program failed. */
export function failureReason(output: string): string {
  const lines = output.split("\n").map((line) => line.replace(/^\[[^\]]*\] */, "").trim());
  const firstMatch = (pattern: RegExp) => lines.find((line) => pattern.test(line) && !/^(at|throw) |dbus/i.test(line));
  const line =
    firstMatch(/sandbox|missing x|shared librar|\bE[A-Z_]{5,}\b|certificate/) ??
    firstMatch(/error|fail|cannot|denied/i) ??
    lines.findLast(Boolean);
  return (line ?? "it gave no reason").slice(0, 240).replace(/\.$/, "");
}
