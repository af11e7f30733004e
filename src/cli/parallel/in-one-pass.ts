import { type Analysis, type AnalyzeOptions, analyze } from "../../api/analyze.ts";
import type { DecoderPool } from "../../formats/audio/decoders.ts";
import type { Warn } from "../../input-error.ts";
import { openInput } from "../input/open-input.ts";
import { withProgress } from "../process/progress.ts";

/** An input of the command line and how to analyze it. It is plain data, so it can be sent to a worker. */
export interface AnalysisRequest {
  readonly path: string;
  /** Analyzes only this much from the start. */
  readonly seconds?: number;
  readonly options: AnalyzeOptions;
}

/** Analyzes any input from start to end on the calling thread. */
export async function analyzeInOnePass(
  request: AnalysisRequest,
  warn: Warn,
  decoders?: DecoderPool,
): Promise<Analysis> {
  const input = await openInput(request.path, warn, request.seconds, decoders);
  return analyze(withProgress(input), request.options, warn);
}
