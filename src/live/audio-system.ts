/** What the live core needs of the place where it runs: a browser, or a test's script. */

import type { Observable } from "rxjs";
import type { Block } from "../dsp/block.ts";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { Device } from "../formats/devices.ts";
import type { DuplexStatus, StreamControl } from "./duplex/stream-protocol.ts";
import type { GeneratorOptions } from "./generator-control.ts";
import type { MonitorMode } from "./graph/signal-graph.ts";
import type { Input } from "./input.ts";
import type { AnalysisService } from "./services/analysis.ts";
import type { FileReference, FileService } from "./services/file.ts";
import type { FilterService } from "./services/filter.ts";
import type { measurementService } from "./services/measurement.ts";
import type { WorkerClient } from "./worker-protocol.ts";

/** Each service runs in a worker of its own, so that no long calculation holds up the ring's reader or the page. */
interface Workers {
  analysis: WorkerClient<AnalysisService>;
  file: WorkerClient<FileService>;
  filter: WorkerClient<FilterService>;
  measurement: WorkerClient<typeof measurementService>;
}

export type WorkerName = keyof Workers;
export type WorkerOf<Name extends WorkerName> = Workers[Name];

export const TEST_SIGNALS = { tone: "Test tone", pink: "Pink noise", generator: "Generator" } as const;
export type TestSignal = keyof typeof TEST_SIGNALS;

export type SourceChoice =
  /** An empty label is the system's default. `playback` plays beside it, as the reference of a measurement. */
  | { readonly kind: "microphone"; readonly label: string; readonly playback?: FileReference }
  /** One that the host owns, as the command line names it. `output` is the label of the speakers, when it was chosen. */
  | { readonly kind: "device"; readonly id: string; readonly output?: string }
  /** What the browser can share of the system's sound, or a tab's. */
  | { readonly kind: "shared" }
  | { readonly kind: "file"; readonly file: FileReference }
  | { readonly kind: "signal"; readonly signal: TestSignal };

export interface AudioSystem {
  /** Rejects with a SourceFault. The source is silent until it is started. */
  open(choice: SourceChoice, generator: GeneratorOptions): Promise<Source>;
  /** Rejects where `open` would refuse this file. */
  checkFile(file: FileReference): Promise<void>;
  startWorker<Name extends WorkerName>(name: Name): WorkerOf<Name>;
  deviceLabels(direction: "input" | "output"): Promise<string[]>;
  /** The sound server's, where the host can reach one. */
  hostDevices(): Promise<Device[]>;
  readonly deviceChanges$: Observable<unknown>;
  /** Emits when the user allows the microphone. */
  readonly permitted$: Observable<unknown>;
  /** Runs this when the screen can take another picture. */
  beforePaint(run: () => void): void;
}

/** Something to listen to, at its own rate, with the way from it to the speakers. */
export interface Source {
  readonly kind: SourceChoice["kind"];
  readonly name: string;
  readonly input: Input;
  readonly output: Output;
  /** What someone who quotes its numbers should know. */
  readonly caveats: readonly string[];
  /** The voice processing that the browser would not turn off. */
  readonly voiceProcessing?: readonly string[];
  /** Of a file, or of the one that plays beside a microphone. */
  readonly transport?: Transport;
  /** Emits when it has stopped for good. */
  readonly lost$: Observable<SourceError>;
  /** Whether the system is holding the sound back, as a browser does until the user has touched the page. */
  isBlocked(): boolean;
  /**
   * The device's own counts. The system may fill in silence for a device that has stalled, and only `frames` then
   * stands still. The `lost` ones never reached the ring, and nothing marks their place.
   */
  deviceCounts?(): { readonly frames: number; readonly lost: number } | undefined;
  start(): void;
  close(): void;
}

export interface Output {
  /** Where the live filter is loaded, unless it runs in the host. */
  readonly convolver?: ConvolverMemory;
  readonly remote?: RemoteOutput;
  /** Emits from time to time why nothing is played, or undefined if nothing is wrong. */
  readonly fault$?: Observable<string | undefined>;
  /** What goes through the filter to the speakers. It starts with nothing, and the source is filtered all the same. */
  setMonitorMode(what: MonitorMode): void;
  /**
   * Plays left and right at the source's rate, past the filter, while it is subscribed to. It completes at the end, and
   * fails with an InputError where the sound is known to have broken off.
   */
  play(sound: Block): Observable<never>;
  /** An empty label is the system's default. Resolves to false, and goes silent, where the device is not to be had. */
  selectDevice(label: string): Promise<boolean>;
  /** From the source to the speakers, as the system reports it. */
  latencySeconds(): number;
}

/** The host shares no memory with the page, so it is told of each change. */
export interface RemoteOutput {
  loadTaps(taps: Block): void;
  control(changes: Partial<StreamControl>): void;
  readonly status$: Observable<DuplexStatus>;
}

export interface Transport {
  readonly seconds: number;
  readonly position: number;
  playing: boolean;
  loop: boolean;
  seek(seconds: number): void;
}

/** Its message says what happened and what to do next. */
export class SourceError extends Error {
  readonly reason: "denied" | "absent" | "unplugged" | "crashed" | "failed";

  constructor(reason: SourceError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

export const crashError = ({ message: cause }: { message?: string }): SourceError =>
  new SourceError("crashed", `The analysis stopped${cause ? ` (${cause})` : ""}, and is being started again.`);
