/** One source's run through the filter and the analysis. */

import {
  combineLatest,
  concatMap,
  defer,
  distinctUntilChanged,
  EMPTY,
  filter,
  finalize,
  ignoreElements,
  map,
  merge,
  type Observable,
  type Observer,
  pairwise,
  startWith,
  switchMap,
  take,
  tap,
} from "rxjs";
import type { ChannelSelection } from "../dsp/channels.ts";
import type { Health, LiveFrame, LiveSettings } from "./analysis/live-analysis.ts";
import { AnalysisClient } from "./analysis-client.ts";
import type { GeneratorControl } from "./generator-control.ts";
import { NO_LOSSES } from "./input.ts";
import { type InputStatus, statusOf } from "./input-status.ts";
import type { LiveFilter } from "./live-filter.ts";
import { HEALTH_MS } from "./services/analysis.ts";
import type { RemoteOutput } from "./system.ts";
import { type AudioSystem, crashError, type Source, SourceError } from "./system.ts";

export interface SessionPorts {
  readonly system: AudioSystem;
  /** Emits at once, as do the next two. */
  readonly settings$: Observable<LiveSettings>;
  /** A file goes to the speakers either way. */
  readonly monitor$: Observable<boolean>;
  /** The label of the speakers. */
  readonly output$: Observable<string>;
  readonly routing$: Observable<ChannelSelection>;
  readonly filter: LiveFilter;
  readonly generator: GeneratorControl;
  readonly faults: Pick<Observer<string>, "next">;
  readonly frames: Pick<Observer<LiveFrame>, "next">;
}

/** With no new sample for this long, a microphone or its sound server has stalled. */
const STALLED_MS = 2000;

/** It runs while it is subscribed to, and ends only with a SourceFault. */
export function runSession(source: Source, ports: SessionPorts): Observable<InputStatus> {
  const { input, output } = source;
  return ports.output$.pipe(
    take(1),
    concatMap((label) => output.choose(label)),
    concatMap(() => ports.filter.attach(output.convolver, input.sampleRate)),
    switchMap(() => analyse(source, ports)),
  );
}

function analyse(source: Source, ports: SessionPorts): Observable<InputStatus> {
  const analysis = new AnalysisClient(ports.system);
  const start$ = defer(() => {
    source.start();
    return EMPTY;
  });
  // A microphone can open and send nothing. It does not count as running until it has sent something.
  const delivers = (_: Health, index: number) =>
    source.deviceCounts?.()?.frames !== 0 || (index > 1 && source.isBlocked());
  const status$ = analysis.health$.pipe(
    startWith({ received: 0, losses: NO_LOSSES, silent: 0, identical: 0 }),
    filter(delivers),
    map((health) => statusOf(source, analysis, health)),
  );
  const faults$ = faultsOf(source, analysis).pipe(
    map((fault) => {
      throw fault;
    }),
  );
  const links$ = merge(linkAnalysis(source, analysis, ports), linkOutput(source, ports)).pipe(ignoreElements());
  return merge(links$, start$, faults$, status$).pipe(finalize(() => analysis.close()));
}

/** Passes the settings and the device's losses to the analysis, and its frames to the page. */
function linkAnalysis(source: Source, analysis: AnalysisClient, ports: SessionPorts): Observable<unknown> {
  return merge(
    ports.settings$.pipe(
      map((settings, index) =>
        index === 0 ? analysis.start(source.input, settings) : analysis.worker.send("configure", settings),
      ),
    ),
    analysis.health$.pipe(
      startWith(undefined),
      map(() => source.deviceCounts?.()?.lost ?? 0),
      pairwise(),
      tap(([before, now]) => now > before && analysis.worker.send("countUnplaced", now - before)),
    ),
    analysis.frames$.pipe(tap((frame) => ports.frames.next(frame))),
  );
}

/** Keeps what is heard, and on which speakers, as the user wants it. */
function linkOutput({ kind, transport, output }: Source, ports: SessionPorts): Observable<unknown> {
  const playsReference = kind === "microphone" && transport !== undefined;
  return merge(
    output.remote ? linkRemote(output.remote, ports) : EMPTY,
    (output.fault$ ?? EMPTY).pipe(
      distinctUntilChanged(),
      tap((fault) => fault && ports.faults.next(fault)),
    ),
    combineLatest([ports.monitor$, ports.generator.on$]).pipe(
      tap(([monitor, generator]) =>
        output.hear(generator || playsReference ? "reference" : monitor || kind === "file" ? "source" : "nothing"),
      ),
    ),
    ports.output$.pipe(
      concatMap(async (label) => {
        if (!(await output.choose(label)))
          ports.faults.next(`${label} is not connected, so nothing is heard. Choose another output.`);
      }),
    ),
  );
}

function linkRemote(remote: RemoteOutput, { filter: live, generator, routing$ }: SessionPorts): Observable<unknown> {
  return merge(
    live.taps$.pipe(tap((taps) => remote.load(taps))),
    combineLatest({ generator: generator.settings$, generatorOn: generator.on$, routing: routing$ }).pipe(
      tap(remote.steer),
    ),
  );
}

function faultsOf(source: Source, analysis: AnalysisClient): Observable<SourceError> {
  // A busy page has a late clock and then gets its reports in a rush, so both the reports and the time must have passed.
  let [progress, quietReports, progressAt] = [0, 0, Date.now()];
  const stalls$ = analysis.health$.pipe(
    filter(({ received }) => {
      const now = source.deviceCounts?.()?.frames ?? received;
      quietReports = now === progress && !source.isBlocked() ? quietReports + 1 : 0;
      if (quietReports === 0) progressAt = Date.now();
      progress = now;
      return source.kind === "microphone" && Math.min(quietReports * HEALTH_MS, Date.now() - progressAt) >= STALLED_MS;
    }),
    map(() => new SourceError("unplugged", "The microphone has stopped sending. Earglass goes on when it is back.")),
  );
  return merge(source.lost$, analysis.worker.stopped.then(crashError), stalls$);
}
