import type { Command } from "commander";
import { planAnalysis } from "../../api/analysis-options.ts";
import type { AnalyzeOptions } from "../../api/analyze.ts";
import { type CompareOptions, compare, snapshotSide, spectrumTable } from "../../api/compare.ts";
import { flawsOf } from "../../charts/describe-snapshot.ts";
import { formatFrequency, formatRounded, formatSigned } from "../../charts/readouts.ts";
import { isMidSide } from "../../formats/snapshot/curves.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { RANGES } from "../../option-ranges.ts";
import { storedSnapshot } from "../input/stored-snapshot.ts";
import { addAnalysisOptions, type FlagsOf, loadCalibration } from "../options/analysis-options.ts";
import { defineCommand, parseFrequency, parseInRange } from "../options/arguments.ts";
import { analyzePath } from "../parallel/analyze-paths.ts";
import { DIFFERENT, print, say, warn } from "../process/terminal.ts";

export function compareCommand(): Command {
  const command = defineCommand(
    "compare",
    "compare two audio files or snapshots, and exit with status 1 if they differ",
    "earglass compare unit.wav good.earglass.json --tolerance 1.5 --bands 3 --from 50 --to 16000",
  )
    .argument("<a>", "an audio file or a snapshot")
    .argument("<b>", "the audio file or snapshot to compare it with")
    .requiredOption("--tolerance <db>", "the largest difference that passes", parseInRange(RANGES.tolerance))
    .option("--from <hz>", "the lowest frequency that counts", parseFrequency, 20)
    .option("--to <hz>", "the highest frequency that counts", parseFrequency, 20000);
  return addAnalysisOptions(command).action((a, b, flags) => run([a, b], flags));
}

async function run(paths: readonly string[], flags: FlagsOf<AnalyzeOptions> & CompareOptions): Promise<void> {
  const stored = [await storedSnapshot(paths[0]), await storedSnapshot(paths[1])];
  const midSide = stored.some((snapshot) => snapshot && isMidSide(snapshot));
  // Audio is analyzed as the snapshot beside it was, except for the flags that were given.
  const inherited = optionsOf(stored[0] ?? stored[1]);
  const calibration = (await loadCalibration(flags.calibration)) ?? inherited.calibration;
  const options = { ...inherited, ...flags, calibration, midSide, soundLevel: false };
  planAnalysis(options);
  const sides = [];
  for (const [index, path] of paths.entries()) {
    const snapshot = stored[index] ?? (await analyzePath({ path, options }, warn)).snapshot;
    for (const flaw of flawsOf(snapshot)) warn(`${path}: ${flaw}.`);
    sides.push(snapshotSide(snapshot, path, midSide));
  }
  const [a, b] = sides;
  const { passes, db, hz, channel, pooledHz } = compare(a, b, flags);

  const table = spectrumTable(a, b);
  if (table)
    warn(
      `${table.name} is a table, which does not name its window. Noise compares correctly only if both used the same window.`,
    );
  if (pooledHz) say(`Their bins differ, so the power in bands of ${formatRounded(pooledHz)} Hz is compared.`);
  const worst = `${formatSigned(db, 2)} dB at ${formatFrequency(hz)}${channel ? ` (${channel})` : ""}`;
  print(
    `${passes ? "Pass" : "Fail"}: the worst difference is ${worst}, as ${a.name} minus ${b.name}. The tolerance is ${flags.tolerance} dB.`,
  );
  if (!passes) process.exitCode = DIFFERENT;
}

/** Returns the options with which a snapshot was made. */
function optionsOf(snapshot: Snapshot | undefined): AnalyzeOptions {
  const { size, window, overlap, scale } = snapshot?.analysis ?? {};
  const { weighting, calibration, splOffsetDb } = snapshot?.corrections ?? {};
  return {
    size,
    window: window as AnalyzeOptions["window"],
    overlap,
    scale,
    weighting,
    calibration,
    splOffset: splOffsetDb,
  };
}
