/** The browser's implementation of the live core's AudioSystem. */

import { catchError, defer, filter, fromEvent, NEVER, switchMap } from "rxjs";
import type { AudioSystem, SourceChoice } from "../live/audio-system.ts";
import type { GeneratorOptions } from "../live/generator-control.ts";
import { connectSource } from "./connect-source.ts";
import { deviceLabels } from "./devices.ts";
import { beforePaint } from "./frame-pacing.ts";
import { openFile } from "./sources/file.ts";
import { hostDevices, openHostStream } from "./sources/host-stream.ts";
import { openMicrophone, openShared } from "./sources/microphone.ts";
import type { SourceNode } from "./sources/source-node.ts";
import { openTestSignal } from "./sources/test-signal.ts";
import { startWorker } from "./start-worker.ts";

export const browserSystem: AudioSystem = {
  async open(choice, generator) {
    if (choice.kind === "device") return openHostStream(choice);
    const source = await openSourceNode(choice, generator);
    try {
      return await connectSource(choice.kind, source, generator);
    } catch (error) {
      source.close();
      throw error;
    }
  },
  checkFile: async (file) => (await openFile(file)).close(),
  startWorker,
  deviceLabels,
  hostDevices,
  deviceChanges$: defer(() => fromEvent(navigator.mediaDevices, "devicechange")),
  permitted$: defer(() => navigator.permissions.query({ name: "microphone" })).pipe(
    switchMap((permission) => fromEvent(permission, "change").pipe(filter(() => permission.state === "granted"))),
    catchError(() => NEVER),
  ),
  beforePaint,
};

function openSourceNode(
  choice: Exclude<SourceChoice, { kind: "device" }>,
  generator: GeneratorOptions,
): Promise<SourceNode> {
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
