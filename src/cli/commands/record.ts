import { resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Command, Option } from "commander";
import { reasonsOf } from "../../analysis/meters/meters.ts";
import { createRecorder, type SeriesPlan } from "../../analysis/series/plan.ts";
import type { SeriesEntry } from "../../analysis/series/recorder.ts";
import { formatClock, formatCount } from "../../charts/readouts.ts";
import { checkLoad } from "../../devices/audio-input.ts";
import { toSeriesSnapshot, withBands } from "../../formats/snapshot/build.ts";
import { memberId, newId } from "../../formats/snapshot/listing.ts";
import { DEFAULT_LIBRARY } from "../../host/folders.ts";
import { InputError } from "../../input-error.ts";
import { RANGES } from "../../option-ranges.ts";
import { durationOption, INPUT_HELP, lossWatch, openInput, warnOfLosses } from "../input/open-input.ts";
import { untilStopped } from "../input/until-stopped.ts";
import {
  addAnalysisOptions,
  addMeterOptions,
  type MeterFlags,
  metersOf,
  settingsOf,
} from "../options/analysis-options.ts";
import { examples, parseDuration, parseFrequency, parseInRange } from "../options/arguments.ts";
import { printable, say, warn } from "../process/terminal.ts";

/** An interval's snapshot waits for the frame after it, but not through a pause of the input longer than this. */
const PAUSE_MS = 500;
/** Each reason for a missing reading is given once. */
const MAX_REASONS = 20;

interface Options extends MeterFlags {
  readonly every?: number;
  readonly duration?: number;
  readonly above?: number;
  readonly from: number;
  readonly to: number;
  readonly holdOff: number;
  readonly library: string;
  readonly name?: string;
}

export function recordCommand(): Command {
  const command = new Command("record")
    .description("save a series of snapshots of a file or a live stream")
    .argument("<input>", INPUT_HELP)
    .addOption(durationOption())
    .addOption(
      new Option("--every <time>", "one for each interval, such as 500ms, 10s or 5m")
        .argParser(parseDuration)
        .conflicts(["above", "from", "to", "holdOff"]),
    )
    .option("--above <db>", "or one whenever the band passes this level", parseInRange(RANGES.triggerLevel))
    .option("--from <hz>", "the band's lower edge", parseFrequency, 20)
    .option("--to <hz>", "the band's upper edge", parseFrequency, 20000)
    .option("--hold-off <time>", "the least time from one to the next", parseInRange(RANGES.holdOff), 1)
    .option("--library <folder>", "where they are saved", DEFAULT_LIBRARY)
    .option("--name <name>", "what the series is called");
  return addMeterOptions(addAnalysisOptions(command))
    .addHelpText(
      "after",
      examples(
        "earglass record night.wav --every 10s --library log",
        "earglass record device:default --every 1m --duration 8h",
        "ffmpeg -f alsa -channels 4 -c:a pcm_s32le -i hw:1 -c:a copy -f wav - | earglass record - --every 1m",
        "earglass record night.wav --above -40 --from 45 --to 55",
      ),
    )
    .action(record);
}

function whenToSave({ every, above, from, to, holdOff }: Options): SeriesPlan["when"] {
  if (every !== undefined) return { everySeconds: every };
  if (above === undefined)
    throw new InputError("record needs to know when to save. Give --every 10s, or --above with a level.");
  if (from >= to) throw new InputError(`--from ${from} is not below --to ${to}. Swap them.`);
  return { trigger: { fromHz: from, toHz: to, levelDb: above, holdOffSeconds: holdOff } };
}

async function record(path: string, options: Options): Promise<void> {
  const [when, frame] = [whenToSave(options), await settingsOf(options)];
  // Left to itself, V8 lets garbage take 25 MB more in the course of a long recording.
  setFlagsFromString("--semi-space-growth-factor=1 --heap-growing-percent=20");
  const { SnapshotStore } = await import("../../host/snapshot-store.ts");
  const store = new SnapshotStore(resolve(options.library));
  await store.checkWritable();
  const input = await openInput(path, warn, options.duration);
  checkLoad(input, frame.size);
  if ("trigger" in when && options.from >= input.sampleRate / 2)
    throw new InputError(`${input.name} ends at ${input.sampleRate / 2} Hz. Lower --from.`);

  const recorder = createRecorder(input, { when, frame, meters: metersOf(options, frame) });
  const [series, startedAt] = [newId(), Date.now()];
  const told = new Set<string>();
  const missed = lossWatch(input);
  let [count, unplacedSamples] = [0, 0];
  const save = async (entries: readonly SeriesEntry[]) => {
    for (const entry of entries) {
      for (const reason of reasonsOf(entry.readings, input.channelNames))
        if (told.size < MAX_REASONS && !told.has(reason) && told.add(reason))
          warn(`At ${formatClock(entry.startSeconds)}: ${reason}`);
      const snapshot = toSeriesSnapshot(entry, count, startedAt, {
        name: options.name,
        source: input.name,
        ...(input.losses && { droppedSamples: entry.droppedSamples + unplacedSamples, unplacedSamples }),
      });
      unplacedSamples = 0;
      process.stdout.write(
        `${printable(await store.save(memberId(series, count++), withBands(snapshot, options.bands)))}\n`,
      );
    }
  };

  try {
    for await (const block of untilStopped(input.blocks, PAUSE_MS)) {
      const { dropped, unplaced } = missed();
      unplacedSamples += unplaced;
      if (dropped > unplaced) await save(recorder.interrupt("gap", dropped - unplaced));
      await save(block === "pause" ? recorder.flush() : recorder.push(block));
    }
  } finally {
    if (path === "-") process.stdin.destroy();
    await save(recorder.finish());
  }
  warnOfLosses(input);
  say(`Saved ${formatCount(count, "snapshot")} in ${store.folder}.`);
}
