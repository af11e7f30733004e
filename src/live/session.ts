/** A session connects one open source to the user's settings, the live filter and an analysis worker. */

import {
  combineLatest,
  concatMap,
  distinctUntilChanged,
  EMPTY,
  filter,
  finalize,
  ignoreElements,
  map,
  merge,
  type Observable,
  pairwise,
  type Subject,
  startWith,
  switchMap,
  take,
  tap,
  throwError,
} from "rxjs";
import type { ChannelSelection } from "../dsp/channels.ts";
import type { DisplayFrame, InputStats, LiveSettings } from "./analysis/live-analysis.ts";
import { AnalysisClient } from "./analysis-client.ts";
import { type AudioSystem, crashError, type RemoteOutput, type Source, SourceError } from "./audio-system.ts";
import type { GeneratorControl } from "./generator-control.ts";
import { NO_LOSSES } from "./input.ts";
import { type InputStatus, statusOf } from "./input-status.ts";
import type { LiveFilter } from "./live-filter.ts";
import { STATS_INTERVAL_MS } from "./services/analysis.ts";

/** Each of these streams emits its current value at once. */
export interface SessionSettings {
  readonly settings$: Observable<LiveSettings>;
  /** The label of the output device. */
  readonly output$: Observable<string>;
  readonly routing$: Observable<ChannelSelection>;
}

export interface SessionContext extends SessionSettings {
  readonly system: AudioSystem;
  /** Whether the input is played on the speakers. A file is played regardless. */
  readonly monitor$: Observable<boolean>;
  readonly filter: LiveFilter;
  readonly generator: GeneratorControl;
  readonly faults$: Subject<string>;
  readonly frames$: Subject<DisplayFrame>;
}

/** If no new sample arrives for this long, the microphone or its sound server has stalled. */
const STALLED_MS = 2000;

/** Runs the source for as long as the subscription lasts. It never completes, but can fail with a SourceError. */
export function runSession(source: Source, context: SessionContext): Observable<InputStatus> {
  const { input, output } = source;
  return context.output$.pipe(
    take(1),
    concatMap((label) => output.selectDevice(label)),
    concatMap(() => context.filter.attach(output.convolver, input.sampleRate)),
    switchMap(() => analyse(source, context)),
  );
}

function analyse(source: Source, context: SessionContext): Observable<InputStatus> {
  const analysis = new AnalysisClient(context.system);
  // A microphone can open and then deliver nothing. It counts as running only once it has delivered samples.
  const hasDelivered = (_: InputStats, index: number) =>
    source.deviceCounts?.()?.frames !== 0 || (index > 1 && source.isBlocked());
  const status$ = analysis.stats$.pipe(
    startWith({ receivedFrames: 0, losses: NO_LOSSES, silentFrames: 0, identicalFrames: 0 }),
    tap({ subscribe: () => source.start() }),
    filter(hasDelivered),
    map((stats) => statusOf(source, analysis, stats)),
  );
  const links$ = merge(linkAnalysis(source, analysis, context), linkOutput(source, context)).pipe(ignoreElements());
  const failure$ = faultsOf(source, analysis).pipe(concatMap((fault) => throwError(() => fault)));
  // The order matters: the source starts only after the monitor mode has been set.
  return merge(links$, failure$, status$).pipe(finalize(() => analysis.close()));
}

/** Passes the settings and the device's losses to the analysis, and the analysis's display frames to the page. */
function linkAnalysis(source: Source, analysis: AnalysisClient, context: SessionContext): Observable<unknown> {
  return merge(
    context.settings$.pipe(
      map((settings, index) =>
        index === 0 ? analysis.start(source.input, settings) : analysis.worker.send("configure", settings),
      ),
    ),
    analysis.stats$.pipe(
      startWith(undefined),
      map(() => source.deviceCounts?.()?.lost ?? 0),
      pairwise(),
      tap(([before, total]) => total > before && analysis.worker.send("countLostAtUnknownPosition", total - before)),
    ),
    analysis.frames$.pipe(tap((frame) => context.frames$.next(frame))),
  );
}

/** Applies the user's monitor mode and output device, and reports the output's faults. */
function linkOutput({ kind, transport, output }: Source, context: SessionContext): Observable<unknown> {
  const playsReference = kind === "microphone" && transport !== undefined;
  return merge(
    output.remote ? linkRemote(output.remote, context) : EMPTY,
    (output.fault$ ?? EMPTY).pipe(
      distinctUntilChanged(),
      tap((fault) => fault && context.faults$.next(fault)),
    ),
    combineLatest([context.monitor$, context.generator.on$]).pipe(
      tap(([monitor, generator]) =>
        output.setMonitorMode(
          generator || playsReference ? "reference" : monitor || kind === "file" ? "source" : "nothing",
        ),
      ),
    ),
    context.output$.pipe(
      concatMap(async (label) => {
        if (!(await output.selectDevice(label)))
          context.faults$.next(`${label} is not connected, so nothing is heard. Choose another output.`);
      }),
    ),
  );
}

function linkRemote(
  remote: RemoteOutput,
  { filter: liveFilter, generator, routing$ }: SessionContext,
): Observable<unknown> {
  return merge(
    liveFilter.taps$.pipe(tap((taps) => remote.loadTaps(taps))),
    combineLatest({ generator: generator.settings$, generatorOn: generator.on$, routing: routing$ }).pipe(
      tap(remote.control),
    ),
  );
}

function faultsOf(source: Source, analysis: AnalysisClient): Observable<SourceError> {
  // A busy page gets its reports late and in a burst, so a stall needs both enough reports and enough elapsed time.
  let [lastFrames, stalledReports, lastProgressTime] = [0, 0, Date.now()];
  const stalls$ = analysis.stats$.pipe(
    filter(({ receivedFrames }) => {
      const total = source.deviceCounts?.()?.frames ?? receivedFrames;
      stalledReports = total === lastFrames && !source.isBlocked() ? stalledReports + 1 : 0;
      if (stalledReports === 0) lastProgressTime = Date.now();
      lastFrames = total;
      return (
        source.kind === "microphone" &&
        Math.min(stalledReports * STATS_INTERVAL_MS, Date.now() - lastProgressTime) >= STALLED_MS
      );
    }),
    map(() => new SourceError("unplugged", "The microphone has stopped sending. Earglass goes on when it is back.")),
  );
  return merge(source.lost$, analysis.worker.stopped.then(crashError), stalls$);
}
