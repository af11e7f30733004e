import { Command } from "commander";
import { align, sameRows, worstDifference } from "../../analysis/spectrum/compare.ts";
import { type FrameSettings, resolveFrameSettings } from "../../analysis/spectrum/options.ts";
import { describeShortfall, flawsOf } from "../../charts/describe-snapshot.ts";
import { formatFrequency, formatRounded, formatSigned } from "../../charts/readouts.ts";
import {
  baseUnit,
  channelCurve,
  curveOf,
  inputChannels,
  isMidSide,
  midSideChannels,
  unitOfSnapshot,
} from "../../formats/snapshot/curves.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import { storedSnapshot } from "../input/stored-snapshot.ts";
import {
  type AnalysisOptions,
  addAnalysisOptions,
  metersOf,
  rangeOf,
  settingsOf,
} from "../options/analysis-options.ts";
import { examples, parseFrequency, parseInRange } from "../options/arguments.ts";
import { measureAudio } from "../parallel/measure-audio.ts";
import { DIFFERENT, printable, say, warn } from "../process/terminal.ts";

interface Options extends AnalysisOptions {
  readonly tolerance: number;
  readonly from: number;
  readonly to: number;
}

export function compareCommand(): Command {
  const command = new Command("compare")
    .description("compare two audio files or snapshots; the exit status is 1 where they differ")
    .argument("<a>", "an audio file or a snapshot")
    .argument("<b>", "another")
    .requiredOption("--tolerance <db>", "the largest difference that passes", parseInRange(RANGES.tolerance))
    .option("--from <hz>", "the lowest frequency that counts", parseFrequency, 20)
    .option("--to <hz>", "the highest", parseFrequency, 20000);
  return addAnalysisOptions(command)
    .addHelpText(
      "after",
      examples("earglass compare unit.wav good.earglass.json --tolerance 1.5 --bands 3 --from 50 --to 16000"),
    )
    .action(async (a: string, b: string, options: Options) => {
      const stored = [await storedSnapshot(a), await storedSnapshot(b)];
      const given = Object.fromEntries(
        Object.entries(options).filter(([name]) => command.getOptionValueSource(name) === "cli"),
      );
      const settings = await settingsLike(stored[0] ?? stored[1], options, given);
      const midSide = stored.some((snapshot) => snapshot && isMidSide(snapshot));
      const meters = metersOf({ ...options, weighting: undefined, splOffset: undefined }, settings, rangeOf(options));
      const measure = async (path: string) => {
        const { snapshot, shortfall } = await measureAudio({ path, frame: settings, midSide, meters }, warn);
        if (shortfall && !options.bands)
          warn(`${path}: ${describeShortfall(shortfall, settings.size, snapshot.frames)}`);
        return snapshot;
      };
      const [first, second] = [stored[0] ?? (await measure(a)), stored[1] ?? (await measure(b))];
      checkAlike([a, b], [first, second], options.bands);
      report([a, b], [first, second], options);
    });
}

/** Audio is measured as the snapshot beside it was, but for the options that were given. */
async function settingsLike(
  model: Snapshot | undefined,
  options: Options,
  given: Partial<FrameSettings>,
): Promise<FrameSettings> {
  const own = await settingsOf(options);
  const { size, window, overlap, scale } = { ...own, ...model?.analysis, ...given };
  const set = Object.entries(own.corrections ?? {}).filter(([, value]) => value !== undefined);
  const frame = resolveFrameSettings({ size, window, overlap, scale, engine: own.engine } as FrameSettings);
  return { ...frame, corrections: { ...model?.corrections, ...Object.fromEntries(set) } };
}

function checkAlike(names: string[], snapshots: Snapshot[], bands: number | undefined): void {
  const table = snapshots.findIndex(({ kind, unit }) => kind && unit?.includes("dBFS"));
  const mixed = !snapshots[0].kind !== !snapshots[1].kind;
  const units = snapshots.map(mixed ? unitOfSnapshot : baseUnit);
  if (units[0] !== units[1])
    throw new InputError(`${names[0]} is in ${units[0]} and ${names[1]} in ${units[1]}. Measure both alike.`);
  if (table < 0 && !mixed) return;
  const name = names[table < 0 ? snapshots.findIndex(({ kind }) => kind) : table];
  const [a, b] = snapshots.map((snapshot) => curveOf(snapshot, []));
  if (bands || !sameRows(a, b))
    throw new InputError(
      `${name} is a table, which does not say how wide its bins or bands are. Compare a snapshot (.json).`,
    );
  warn(`${name} is a table, which does not name its window. Noise compares truly only if both had the same.`);
}

function report(names: string[], snapshots: Snapshot[], { tolerance, bands, from, to }: Options): void {
  const [a, b] = snapshots.map(snapshots.some(isMidSide) ? midSideChannels : inputChannels);
  if (a.length === 0 || b.length === 0)
    throw new InputError(
      `${names[Number(a.length === 0)]} has mid and side, and the other has not. Measure both alike.`,
    );
  if (a.length !== b.length && Math.min(a.length, b.length) > 1) {
    throw new InputError(
      `${names[0]} has ${a.length} channels and ${names[1]} has ${b.length}. Compare like with like, or with mono.`,
    );
  }
  for (const [index, snapshot] of snapshots.entries())
    for (const flaw of flawsOf(snapshot)) warn(`${names[index]}: ${flaw}.`);

  const results = (a.length >= b.length ? a : b).map(({ name }, channel) => {
    const aligned = align(
      channelCurve(snapshots[0], a[channel % a.length]),
      channelCurve(snapshots[1], b[channel % b.length]),
      bands,
      { fromHz: from, toHz: to },
    );
    if (aligned.pooledHz && channel === 0)
      say(`Their bins differ, so the power in bands of ${formatRounded(aligned.pooledHz)} Hz is compared.`);
    const worst = worstDifference(aligned, from, to);
    if (!worst)
      throw new InputError(
        `${names.join(" and ")} share no frequency from ${from} to ${to} Hz. Widen --from and --to.`,
      );
    return { ...worst, name };
  });
  const { db, hz, name } = results.reduce((worst, each) => (Math.abs(each.db) > Math.abs(worst.db) ? each : worst));
  const passes = Math.abs(db) <= tolerance;
  const place = `${formatFrequency(hz)}${results.length > 1 ? ` (${name})` : ""}`;
  const line = `${passes ? "Pass" : "Fail"}: the worst difference is ${formatSigned(db, 2)} dB at ${place}, as ${names[0]} less ${names[1]}. The tolerance is ${tolerance} dB.`;
  process.stdout.write(`${printable(line)}\n`);
  if (!passes) process.exitCode = DIFFERENT;
}
