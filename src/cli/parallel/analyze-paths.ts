/** Chooses the threads on which each input of the command line is analyzed. */

import { statSync } from "node:fs";
import type { Analysis } from "../../api/analyze.ts";
import type { Warn } from "../../input-error.ts";
import { isStoredFile, isTextFile } from "../input/stored-snapshot.ts";
import { type AnalysisRequest, analyzeInOnePass } from "./in-one-pass.ts";
import { analyzeInParts, fileForParts } from "./in-parts.ts";
import { createDecoderPool, runTask, startWorkersFor } from "./pool.ts";

const bytesOf = (path: string) => (isStoredFile(path) ? statSync(path).size : 0);

/** If the file is one of many, the other threads have their own files, so it is never split in a way that adds work. */
export async function analyzePath(request: AnalysisRequest, warn: Warn, isOneOfMany = false): Promise<Analysis> {
  if (!isStoredFile(request.path)) return analyzeInOnePass(request, warn);
  const file = await fileForParts(request);
  if (!file)
    return isOneOfMany ? runTask("whole", request, warn) : analyzeInOnePass(request, warn, createDecoderPool());
  const threads = startWorkersFor(bytesOf(request.path));
  return analyzeInParts(file, request.options, isOneOfMany ? 1 : threads, warn);
}

/**
 * Returns a function that analyzes the request at an index. Call it with rising indexes. Meanwhile, other threads work
 * ahead on the next few files, and hold back each file's warnings until its turn.
 */
export function analyzeInOrder(requests: readonly AnalysisRequest[], warn: Warn): (index: number) => Promise<Analysis> {
  const started = new Map<number, { warnings: string[]; analysis: Promise<Analysis | undefined> }>();
  const many = requests.length > 1;
  const threads = many ? startWorkersFor(requests.reduce((sum, { path }) => sum + bytesOf(path), 0)) : 1;
  const start = (index: number) => {
    const request = requests[index];
    if (!request || started.has(index) || !isStoredFile(request.path)) return;
    const warnings: string[] = [];
    const analysis = isTextFile(request.path).then((isText) =>
      isText ? undefined : analyzePath(request, (warning) => warnings.push(warning), true),
    );
    analysis.catch(() => {});
    started.set(index, { warnings, analysis });
  };
  return async (index) => {
    if (threads > 1 && isStoredFile(requests[index].path))
      for (let ahead = 0; ahead <= threads; ahead++) start(index + ahead);
    const { warnings = [], analysis } = started.get(index) ?? {};
    started.delete(index);
    return (await analysis?.finally(() => warnings.forEach(warn))) ?? analyzePath(requests[index], warn, many);
  };
}
