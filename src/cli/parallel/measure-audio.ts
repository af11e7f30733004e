/** From an input of the command line to a snapshot. */

import { statSync } from "node:fs";
import { type Readings, reasonsOf } from "../../analysis/meters/meters.ts";
import { hopLength } from "../../analysis/spectrum/options.ts";
import type { Shortfall } from "../../analysis/spectrum/shortfall.ts";
import type { Spectrogram } from "../../analysis/spectrum/spectrogram.ts";
import { formatCount } from "../../charts/readouts.ts";
import { toSnapshot } from "../../formats/snapshot/build.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import type { Warn } from "../../input-error.ts";
import { holdsText, isStoredFile } from "../input/stored-snapshot.ts";
import { fileForParts, measureInParts } from "./in-parts.ts";
import type { FileAnalysis, FileAnalysisRequest } from "./order.ts";
import { decodingOnPool, prepareFor, runTask } from "./pool.ts";
import { TASKS } from "./tasks.ts";

export interface AnalyzedInput {
  readonly snapshot: Snapshot;
  readonly readings: Readings;
  /** Of the loudest channel whose bins do not hold its power. */
  readonly shortfall?: Shortfall;
  readonly spectrogram?: Spectrogram;
}

const bytesOf = (path: string) => (isStoredFile(path) ? statSync(path).size : 0);

/** For one of `many` files, nothing is shared out that would add to the work: the other threads have files of their own. */
export async function measureAudio(order: FileAnalysisRequest, warn: Warn, many = false): Promise<AnalyzedInput> {
  const { name, mean, invalidSamples, readings, losses, spectrogram } = await findingsOf(order, warn, many);
  if (invalidSamples > 0)
    warn(`${name} has ${formatCount(invalidSamples, "sample")} that cannot be audio, such as NaN, read as 0.`);
  const leftOver = Math.max(0, mean.frames - order.frame.size) % hopLength(order.frame);
  if (leftOver > mean.frames / 4)
    warn(`The last ${leftOver} samples of ${name} fill no frame, and are not in the spectrum. Use more overlap.`);
  const channelNames = mean.channels.map((channel) => channel.name);
  for (const reason of reasonsOf(readings, channelNames)) warn(`${name}: ${reason}`);
  const { shortfall } = mean.channels.toSorted((a, b) => b.rms - a.rms).find((channel) => channel.shortfall) ?? {};
  const snapshot = toSnapshot(mean, readings, {
    source: name,
    droppedSamples: losses?.dropped,
    unplacedSamples: losses?.unplaced,
  });
  return { snapshot, readings, shortfall, spectrogram };
}

async function findingsOf(order: FileAnalysisRequest, warn: Warn, many: boolean): Promise<FileAnalysis> {
  if (!isStoredFile(order.path)) return TASKS.whole(order, warn);
  const file = await fileForParts(order);
  if (file === undefined)
    return many
      ? runTask("whole", order, warn)
      : (await import("./in-one-pass.ts")).measureInOnePass(order, warn, decodingOnPool());
  const threads = prepareFor(bytesOf(order.path));
  return measureInParts(file, order, many ? 1 : threads, warn);
}

/**
 * The result measures order number `index`, and is called for rising ones. Other threads work on the next few files
 * meanwhile, and their warnings wait for their turn.
 */
export function measureInTurn(
  orders: readonly FileAnalysisRequest[],
  warn: Warn,
): (index: number) => Promise<AnalyzedInput> {
  const early = new Map<number, { warnings: string[]; measured: Promise<AnalyzedInput | undefined> }>();
  const threads = orders.length > 1 ? prepareFor(orders.reduce((sum, { path }) => sum + bytesOf(path), 0)) : 1;
  const start = (index: number) => {
    const order = orders[index];
    if (!order || early.has(index) || !isStoredFile(order.path)) return;
    const warnings: string[] = [];
    const measured = holdsText(order.path).then((isText) =>
      isText ? undefined : measureAudio(order, (warning) => warnings.push(warning), true),
    );
    measured.catch(() => {});
    early.set(index, { warnings, measured });
  };
  return async (index) => {
    if (threads > 1 && isStoredFile(orders[index].path))
      for (let ahead = 0; ahead <= threads; ahead++) start(index + ahead);
    const { warnings = [], measured } = early.get(index) ?? {};
    early.delete(index);
    return (
      (await measured?.finally(() => warnings.forEach(warn))) ?? measureAudio(orders[index], warn, orders.length > 1)
    );
  };
}
