import { defer, firstValueFrom, from, ignoreElements, Subject, switchMap } from "rxjs";
import { fromFetch } from "rxjs/fetch";
import type { Block } from "../../dsp/block.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import { type Device, STANDARD_INPUT } from "../../formats/devices.ts";
import { InputError } from "../../input-error.ts";
import { crashError, type Source, type SourceChoice, SourceError } from "../../live/audio-system.ts";
import type { DuplexStatus, StreamControl } from "../../live/duplex/stream-protocol.ts";
import { WorkerClient } from "../../live/worker-protocol.ts";
import type { OpenedStream, StreamService } from "../workers/stream.ts";

export async function hostDevices(): Promise<Device[]> {
  return fetch("devices")
    .then((response) => response.json())
    .catch(() => []);
}

/**
 * Opens a source that the host owns: a device of the sound server, or standard input. The host runs its signal graph,
 * and the browser only analyses it. Rejects with a SourceError.
 */
export async function openHostStream({ id: input, output = "" }: SourceChoice & { kind: "device" }): Promise<Source> {
  const worker = new WorkerClient<StreamService>(
    new Worker(new URL("../workers/stream.ts", import.meta.url), { type: "module" }),
  );
  const url = new URL(`streams/${encodeURIComponent(input)}?${new URLSearchParams({ output })}`, location.href).href;
  const [opened$, fault$] = [new Subject<OpenedStream>(), new Subject<string | undefined>()];
  let status: DuplexStatus | undefined;
  const onStatus = (latest: DuplexStatus) => {
    status = latest;
    fault$.next(latest.outputFault);
  };
  const lost = worker
    .call("receive", url, (stream) => opened$.next(stream), onStatus)
    .then(({ reason, message }) => new SourceError(reason, message), crashError);
  const opened = await Promise.race([firstValueFrom(opened$), lost]);
  if (opened instanceof SourceError) {
    worker.terminate();
    throw opened;
  }

  let controls: Partial<StreamControl> = {};
  let taps: Block | undefined;
  let [started, controlsSent] = [false, false];
  let sending = Promise.resolve();
  // A request fails only if the host has gone, which the stream itself reports.
  const put = (route: string, body: BodyInit) =>
    fetch(`${route}/${opened.id}`, { method: "PUT", body }).catch(() => {});
  // Requests go one at a time with only the newest values. The taps go first, so that nothing is heard unfiltered.
  const send = () => {
    sending = sending.then(async () => {
      if (!started) return;
      const newest = taps;
      taps = undefined;
      if (newest) await put("taps", encodeWav(newest, opened.input.sampleRate));
      if (controlsSent || taps) return;
      controlsSent = true;
      await put("control", JSON.stringify(controls));
    });
  };
  const control = (changes: Partial<StreamControl>) => {
    controls = { ...controls, ...changes };
    controlsSent = false;
    send();
  };
  const loadTaps = (channels: Block) => {
    taps = channels;
    send();
  };

  return {
    kind: "device",
    name: opened.name,
    input: { ...opened.input, ring: opened.ring },
    output: {
      remote: { loadTaps, control },
      fault$,
      setMonitorMode: (monitorMode) => control({ monitorMode }),
      play: (sound) =>
        defer(() => sending).pipe(
          switchMap(() =>
            fromFetch(`sound/${opened.id}`, {
              method: "POST",
              body: encodeWav(sound, opened.input.sampleRate),
              selector: async (response) => response.ok || Promise.reject(new InputError(await response.text())),
            }),
          ),
          ignoreElements(),
        ),
      // The host reports a missing output once there is something to play.
      async selectDevice(label) {
        control({ output: label });
        return true;
      },
      latencySeconds: () => status?.output?.latencySeconds ?? 0,
    },
    get caveats() {
      return (status ?? opened).caveats;
    },
    lost$: from(lost),
    isBlocked: () => false,
    deviceCounts: () => (input === STANDARD_INPUT ? undefined : (status ?? { frames: 0, lost: 0 })),
    start() {
      started = true;
      send();
    },
    close: () => worker.terminate(),
  };
}
