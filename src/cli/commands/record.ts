import { resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { type Command, Option } from "commander";
import { DEFAULT_TRIGGER, planSeries, type RecordOptions, record } from "../../api/record.ts";
import { formatCount } from "../../charts/readouts.ts";
import { memberId, newId } from "../../formats/snapshot/listing.ts";
import { DEFAULT_LIBRARY } from "../../host/folders.ts";
import { RANGES } from "../../option-ranges.ts";
import { durationOption, INPUT_HELP, openInput } from "../input/open-input.ts";
import { untilStopped } from "../input/until-stopped.ts";
import { addAnalysisOptions, addMeterOptions, type FlagsOf, loadCalibration } from "../options/analysis-options.ts";
import { defineCommand, parseDuration, parseFrequency, parseInRange } from "../options/arguments.ts";
import { print, say, warn } from "../process/terminal.ts";

/** If no block arrives for this long, a finished interval is saved without waiting for the frame after it. */
const PAUSE_MS = 500;

export function recordCommand(): Command {
  const { from, to, holdOff } = DEFAULT_TRIGGER;
  const every = new Option("--every <time>", "save a snapshot for each interval, such as 500ms, 10s or 5m");
  const command = defineCommand(
    "record",
    "save a series of snapshots of a file or a live stream",
    "earglass record night.wav --every 10s --library log",
    "earglass record device:default --every 1m --duration 8h",
    "ffmpeg -f alsa -channels 4 -c:a pcm_s32le -i hw:1 -c:a copy -f wav - | earglass record - --every 1m",
    "earglass record night.wav --above -40 --from 45 --to 55",
  )
    .argument("<input>", INPUT_HELP)
    .addOption(durationOption())
    .addOption(every.argParser(parseDuration).conflicts(["above", "from", "to", "holdOff"]))
    .option("--above <db>", "save a snapshot whenever a band rises above this level", parseInRange(RANGES.triggerLevel))
    .option("--from <hz>", "the lower edge of that band", parseFrequency, from)
    .option("--to <hz>", "the upper edge of that band", parseFrequency, to)
    .option("--hold-off <time>", "the minimum time between two such snapshots", parseInRange(RANGES.holdOff), holdOff)
    .option("--library <folder>", "the folder for the snapshots", DEFAULT_LIBRARY)
    .option("--name <name>", "the name of the series");
  return addMeterOptions(addAnalysisOptions(command)).action(run);
}

async function run(
  path: string,
  flags: FlagsOf<RecordOptions> & { duration?: number; library: string },
): Promise<void> {
  const options = { ...flags, calibration: await loadCalibration(flags.calibration) };
  // Bad options are refused before a device is opened.
  planSeries(options);
  // Without these flags, V8 lets garbage grow by another 25 MB during a long recording.
  setFlagsFromString("--semi-space-growth-factor=1 --heap-growing-percent=20");
  const { SnapshotStore } = await import("../../host/snapshot-store.ts");
  const store = new SnapshotStore(resolve(flags.library));
  await store.checkWritable();
  const input = await openInput(path, warn, flags.duration);
  const series = newId();
  let count = 0;
  try {
    for await (const snapshot of record({ ...input, blocks: untilStopped(input.blocks, PAUSE_MS) }, options, warn))
      print(await store.save(memberId(series, count++), snapshot));
  } finally {
    if (path === "-") process.stdin.destroy();
  }
  say(`Saved ${formatCount(count, "snapshot")} in ${store.folder}.`);
}
