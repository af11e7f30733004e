/** Adds a file that the user has picked or dropped to the library. */

import { lastValueFrom } from "rxjs";
import { medianLevel } from "../../dsp/level-curve.ts";
import { curveOf } from "../../formats/snapshot/curves.ts";
import { importSnapshots } from "../../formats/snapshot/import.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { runInWorker } from "../../live/run-in-worker.ts";
import { byteSourceOf } from "../state/files.ts";
import type { SnapshotsProps } from "./props.ts";

type ImportState = Pick<SnapshotsProps, "settings" | "messages" | "engine" | "view" | "plot" | "library">;

const MAX_ANALYSIS_MS = 600_000;

/** Imports a snapshot, a curve, an impulse response, or the mean spectrum of a recording. */
export async function importFile(file: File, state: ImportState): Promise<void> {
  const { settings, messages, library } = state;
  settings.open("snapshots");
  await messages.attempt(async () => {
    const read = await importSnapshots(byteSourceOf(file), (note) => messages.info(note));
    for (const snapshot of read === "recording" ? [await meanSpectrumOf(file, state)] : read)
      await library.add({ ...snapshot, name: snapshot.name ?? file.name }, initialOffsetDb(snapshot, state));
  }, "import");
}

/** The calibration is left out, because it belongs to the current input and not to the file. */
async function meanSpectrumOf(file: File, { settings, messages, engine, view }: ImportState): Promise<Snapshot> {
  const { size, window, overlap, scale, weighting, bands, view: shownAs } = settings.value;
  const options = {
    size,
    window,
    overlap,
    scale,
    weighting,
    soundLevel: false,
    bands: shownAs === "bands" ? bands : undefined,
  };
  const reference = await view.source.playable(file);
  const progress = `Measuring the mean spectrum of ${file.name}…`;
  messages.info(progress, { ms: MAX_ANALYSIS_MS });
  const result$ = runInWorker(
    () => engine.system.startWorker("file"),
    `${file.name} could not be analysed. Try again.`,
    (worker) => worker.call("meanSpectrum", reference, options),
  );
  const { snapshot, warnings } = await lastValueFrom(result$).finally(() => messages.dismiss(progress));
  for (const warning of warnings) messages.info(warning);
  return snapshot;
}

/** A response in plain dB is moved to the height of the live trace, so that it is in view. */
function initialOffsetDb(snapshot: Snapshot, { settings, plot }: ImportState): number {
  if (snapshot.unit !== "dB") return 0;
  const { from, to } = settings.value.levelRange;
  const [live = (from + to) / 2] = plot.live$.value
    .map(({ x, y }) => medianLevel({ frequencies: x, levels: y }, 100, 5000))
    .filter((db) => db > from);
  return Math.round(live - medianLevel(curveOf(snapshot, snapshot.channels[0].levels), 100, 5000));
}
