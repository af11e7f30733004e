import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const times = (ratio) => (ratio === undefined ? "" : `${ratio.toFixed(2)}×`);
export const microseconds = (ms) => `${Number((1000 * ms).toPrecision(3))} µs`;

/** As Markdown, ready for docs/performance.md. */
export function printTable(title, head, rows) {
  const widths = head.map((_, column) => Math.max(4, ...[head, ...rows].map((row) => `${row[column] ?? ""}`.length)));
  const line = (cells) => `| ${widths.map((width, column) => `${cells[column] ?? ""}`.padStart(width)).join(" | ")} |`;
  const rule = widths.map((width) => `${"-".repeat(width - 1)}:`);
  console.log(["", title, "", ...[head, rule, ...rows].map(line)].join("\n"));
}

/** A folder that is removed when the run ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "earglass-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
