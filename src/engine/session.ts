/** One source's run through the graph and the analysis worker. */

import {
  concatMap,
  defer,
  EMPTY,
  finalize,
  firstValueFrom,
  fromEvent,
  ignoreElements,
  map,
  merge,
  type Observable,
  type Observer,
  startWith,
  switchMap,
  tap,
} from "rxjs";
import { AnalysisClient } from "./analysis-client.ts";
import { chooseOutput } from "./devices.ts";
import { buildGraph, type Graph } from "./graph.ts";
import { type InputStatus, statusOf } from "./input-status.ts";
import type { LiveFilter } from "./live-filter.ts";
import type { LiveFrame, LiveSettings } from "./shared/live-analysis.ts";
import type { AnalysisRequest } from "./shared/messages.ts";
import { type Source, SourceFault } from "./sources/source.ts";

export interface SessionPorts {
  /** Emits at once. */
  readonly settings$: Observable<LiveSettings>;
  readonly requests$: Observable<AnalysisRequest>;
  readonly filter: LiveFilter;
  /** Emits at once. A file goes to the speakers either way. */
  readonly monitor$: Observable<boolean>;
  /** Emits at once: the label of the speakers. */
  readonly output$: Observable<string>;
  readonly faults: Pick<Observer<string>, "next">;
  readonly frames: Pick<Observer<LiveFrame>, "next">;
}

/** It runs while it is subscribed to, and ends only with a SourceFault. */
export function runSession(source: Source, ports: SessionPorts): Observable<InputStatus> {
  return defer(async () => {
    const graph = await buildGraph(source);
    await chooseOutput(source.context, await firstValueFrom(ports.output$));
    // A source that was closed in the meantime must not take the filter from its successor.
    if (source.context.state !== "closed") await ports.filter.attach(graph.convolver, source.context.sampleRate);
    return graph;
  }).pipe(switchMap((graph) => analyse(source, graph, ports)));
}

function analyse(source: Source, { ring, worklets, setAudible }: Graph, ports: SessionPorts): Observable<InputStatus> {
  const { context } = source;
  const client = new AnalysisClient();
  const chores$ = merge(
    ports.settings$.pipe(
      map((settings, index) => {
        if (index > 0) return client.send({ kind: "configure", settings });
        client.send({ kind: "start", ring, sampleRate: context.sampleRate, settings });
        client.send({ kind: "frame" });
      }),
    ),
    ports.monitor$.pipe(tap((on) => setAudible(on || source.kind === "file"))),
    ports.output$.pipe(
      concatMap(async (label) => {
        if (!(await chooseOutput(context, label)))
          ports.faults.next(`${label} is not connected, so nothing is heard. Choose another output.`);
      }),
    ),
    ports.requests$.pipe(tap((request) => client.send(request))),
    client.frames$.pipe(tap((frame) => ports.frames.next(frame))),
    // A browser may refuse to run sound until the user has touched the page.
    merge(fromEvent(window, "pointerup"), fromEvent(window, "keydown")).pipe(tap(() => context.resume())),
  );
  const crashes$ = merge(client.error$, ...worklets.map((node) => fromEvent<ErrorEvent>(node, "processorerror"))).pipe(
    map(({ message }) => new SourceFault("failed", `The analysis stopped${message ? `: ${message}` : ""}. Try again.`)),
  );
  const faults$ = merge(source.lost$, crashes$).pipe(
    map((fault) => {
      throw fault;
    }),
  );

  const start$ = defer(() => {
    source.start?.();
    context.resume();
    return EMPTY;
  });
  return merge(
    chores$.pipe(ignoreElements()),
    start$,
    faults$,
    client.health$.pipe(
      startWith({ received: 0, dropped: 0, silent: 0, identical: 0 }),
      map((health) => statusOf(source, health)),
    ),
  ).pipe(finalize(() => client.close()));
}
