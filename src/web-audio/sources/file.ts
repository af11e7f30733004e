import { filter, firstValueFrom, map, merge, type Observable, take } from "rxjs";
import { formatRate } from "../../charts/readouts.ts";
import type { FileReference, FileReport, FileRequest } from "../../live/messages.ts";
import { allocateGate } from "../../live/ring/capture.ts";
import { allocateTransport, type PlayerOptions, TRANSPORT } from "../../live/ring/player.ts";
import { allocateRing } from "../../live/ring/ring.ts";
import { SourceError, type Transport } from "../../live/system.ts";
import { addWorklet } from "../graph.ts";
import { threadOf } from "../threads.ts";
import type { SourceOrigin } from "./origin.ts";
import { openContext } from "./origin.ts";

const READ_AHEAD_SECONDS = 2;

/** What Web Audio promises of a node. */
const MAX_CHANNELS = 32;

/** Plays at the file's own rate or, beside a microphone, in that one's `lent` context. Throws a SourceFault. */
export async function openFile(file: FileReference, lent?: AudioContext): Promise<SourceOrigin> {
  const worker = threadOf<FileRequest, FileReport>(
    new Worker(new URL("../workers/file.ts", import.meta.url), { type: "module" }),
  );
  const { send } = worker;
  const reports$: Observable<FileReport> = merge(
    worker.reports$,
    worker.crashes$.pipe(
      map(() => ({ kind: "failed", message: `Reading ${file.name} failed. Open it again.` }) as const),
    ),
  );
  const caveats: string[] = [];
  reports$
    .pipe(
      filter(({ kind }) => kind === "flawed"),
      take(1),
    )
    .subscribe(() => caveats.push("the file is cut short or damaged"));
  try {
    send({ kind: "open", file });
    const report = await firstValueFrom(reports$.pipe(filter((each) => each.kind !== "flawed")));
    if (report.kind === "failed") throw new SourceError("failed", report.message);
    const { info } = report;
    const context = lent ?? (await contextFor(file.name, info.sampleRate));
    const { sampleRate } = context;

    const channelNames = info.channelNames.slice(0, MAX_CHANNELS);
    const channelCount = channelNames.length;
    if (info.channelNames.length > channelCount)
      caveats.push(`the first ${channelCount} of ${info.channelNames.length} channels`);
    const ring = allocateRing(channelCount, READ_AHEAD_SECONDS * sampleRate);
    const options: PlayerOptions = { ring, transport: allocateTransport(), gate: allocateGate() };
    const node = await addWorklet(context, "player", {
      numberOfInputs: 0,
      outputChannelCount: [channelCount],
      processorOptions: options,
    });
    send({ kind: "feed", ring, sampleRate });
    const seconds = info.frames / info.sampleRate;
    const transport = controlsOf(options.transport, seconds, sampleRate, (frame) => send({ kind: "seek", frame }));
    return {
      name: file.name,
      context,
      node,
      format: { sampleRate, channelNames, fullScale: info.fullScale },
      caveats,
      lost$: reports$.pipe(
        filter((each) => each.kind === "failed"),
        map(({ message }) => new SourceError("failed", message)),
      ),
      gate: options.gate,
      transport,
      close() {
        worker.terminate();
        if (!lent) context.close();
      },
    };
  } catch (error) {
    worker.terminate();
    throw error;
  }
}

const contextFor = (name: string, sampleRate: number) =>
  openContext(sampleRate).catch(() => {
    const rate = formatRate(sampleRate);
    throw new SourceError("failed", `The browser cannot play ${name} at ${rate}. Use earglass analyze on it.`);
  });

function controlsOf(
  shared: Float64Array,
  seconds: number,
  sampleRate: number,
  seek: (frame: number) => void,
): Transport {
  return {
    seconds,
    get position() {
      return shared[TRANSPORT.position] / sampleRate;
    },
    get playing() {
      return shared[TRANSPORT.playing] === 1;
    },
    set playing(on) {
      shared[TRANSPORT.playing] = Number(on);
    },
    get loop() {
      return shared[TRANSPORT.loop] === 1;
    },
    set loop(on) {
      shared[TRANSPORT.loop] = Number(on);
    },
    seek(to) {
      shared[TRANSPORT.seeks]++;
      seek(Math.max(0, Math.round(Math.min(seconds * sampleRate - 1, to * sampleRate))));
    },
  };
}
