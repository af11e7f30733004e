/** The browser as the live core's audio system. */

import { catchError, defer, filter, fromEvent, map, merge, NEVER, Subscription, startWith, switchMap } from "rxjs";
import type { GeneratorOptions } from "../live/generator-control.ts";
import { type AudioSystem, type Source, type SourceChoice, SourceError } from "../live/system.ts";
import { crashesOf } from "./audio-context.ts";
import { chooseOutput, deviceLabels } from "./devices.ts";
import { buildGraph, type Graph } from "./graph.ts";
import { beforePaint } from "./painting.ts";
import { openFile } from "./sources/file.ts";
import { hostDevices, openHostStream } from "./sources/host-stream.ts";
import { openMicrophone, openShared } from "./sources/microphone.ts";
import type { SourceOrigin } from "./sources/origin.ts";
import { openTestSignal } from "./sources/test-signal.ts";
import { startWorker } from "./start-worker.ts";

export const browserSystem: AudioSystem = {
  async open(choice, generator) {
    if (choice.kind === "device") return openHostStream(choice);
    const origin = await openOrigin(choice, generator);
    try {
      return sourceOfGraph(choice.kind, origin, await buildGraph(origin, generator));
    } catch (error) {
      origin.close();
      throw error;
    }
  },
  check: async (file) => (await openFile(file)).close(),
  startThread: startWorker,
  deviceLabels: (direction) => deviceLabels(`audio${direction}`),
  hostDevices,
  deviceChanges$: defer(() => fromEvent(navigator.mediaDevices, "devicechange")),
  permitted$: defer(() => navigator.permissions.query({ name: "microphone" })).pipe(
    switchMap((permission) => fromEvent(permission, "change").pipe(filter(() => permission.state === "granted"))),
    catchError(() => NEVER),
  ),
  beforePaint,
};

function openOrigin(
  choice: Exclude<SourceChoice, { kind: "device" }>,
  generator: GeneratorOptions,
): Promise<SourceOrigin> {
  switch (choice.kind) {
    case "microphone":
      return openMicrophone(choice.label, choice.playback);
    case "shared":
      return openShared();
    case "file":
      return openFile(choice.file);
    case "signal":
      return openTestSignal(choice.signal, generator);
  }
}

function sourceOfGraph(kind: SourceChoice["kind"], origin: SourceOrigin, { input, ...output }: Graph): Source {
  const { name, context, processing, transport, deviceCounts } = origin;
  const running = new Subscription(() => origin.close());
  const outputLost$ = fromEvent(context, "error").pipe(
    map(() => new SourceError("unplugged", "The sound system has gone away. Earglass goes on when it is back.")),
  );
  return {
    kind,
    name,
    input: { ...input, startsFile: kind === "file", original: origin.original },
    output: {
      ...output,
      choose: (label) => chooseOutput(context, label),
      latencySeconds: () => (origin.inputLatency ?? 0) + context.baseLatency + context.outputLatency,
    },
    caveats: origin.caveats,
    processing,
    transport,
    deviceCounts,
    lost$: merge(origin.lost$, crashesOf(context), outputLost$),
    isBlocked: () => context.state !== "running",
    start() {
      if (transport) transport.playing = true;
      // A browser may refuse to run sound until the user has touched the page.
      const touches$ = merge(fromEvent(window, "pointerup"), fromEvent(window, "keydown"));
      running.add(touches$.pipe(startWith(undefined)).subscribe(() => context.resume()));
    },
    close: () => running.unsubscribe(),
  };
}
