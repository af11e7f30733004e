/** The interface between the live core and its platform, which is a browser or a test's scripted system. */

import type { Observable } from "rxjs";
import type { Block } from "../dsp/block.ts";
import type { ConvolverMemory } from "../filter/convolver/convolver.ts";
import type { Device } from "../formats/devices.ts";
import type { StreamControl } from "./duplex/stream-protocol.ts";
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
  /** An empty label selects the default microphone. The file `playback` plays as the reference of a measurement. */
  | { readonly kind: "microphone"; readonly label: string; readonly playback?: FileReference }
  /**
   * A device that the host opens, with the `id` that the command line uses. `output` is the label of the output device
   * that was selected when this source was chosen.
   */
  | { readonly kind: "device"; readonly id: string; readonly output?: string }
  /** System audio or a tab's audio, as far as the browser can share it. */
  | { readonly kind: "shared" }
  | { readonly kind: "file"; readonly file: FileReference }
  | { readonly kind: "signal"; readonly signal: TestSignal };

export interface AudioSystem {
  /** Opens a source, which is silent until it is started. Rejects with a SourceError. */
  open(choice: SourceChoice, generator: GeneratorOptions): Promise<Source>;
  /** Rejects if `open` would refuse this file. */
  checkFile(file: FileReference): Promise<void>;
  startWorker<Name extends WorkerName>(name: Name): WorkerOf<Name>;
  deviceLabels(direction: "input" | "output"): Promise<string[]>;
  /** Lists the sound server's devices, if the host can reach a sound server. */
  hostDevices(): Promise<Device[]>;
  readonly deviceChanges$: Observable<unknown>;
  /** Emits when the user allows the microphone. */
  readonly permitted$: Observable<unknown>;
  /** Calls `callback` when the screen is ready for another frame. */
  beforePaint(callback: () => void): void;
}

/** An open audio source at its own sample rate, together with its path to the speakers. */
export interface Source {
  readonly kind: SourceChoice["kind"];
  readonly name: string;
  /**
   * The browser's name for the default microphone, such as "Default", if that is the source. `name` is the same only if
   * the device behind the default is unknown.
   */
  readonly defaultName?: string;
  readonly input: Input;
  readonly output: Output;
  /** Anything that affects the readings, and that a user who quotes them should know. */
  readonly caveats: readonly string[];
  /** The kinds of voice processing that the browser refused to turn off. */
  readonly voiceProcessing?: readonly string[];
  /** The playback controls of a file, or of the file that plays beside a microphone. */
  readonly transport?: Transport;
  /** Emits when the source has stopped and must be opened again. */
  readonly lost$: Observable<SourceError>;
  /** Whether the system is holding the sound back, as a browser does until the user has interacted with the page. */
  isBlocked(): boolean;
  /**
   * Returns the device's own frame counts. The system may insert silence for a stalled device, and then only `frames`
   * stops growing. The `lost` frames never reached the ring, so no mark gives their position.
   */
  deviceCounts?(): { readonly frames: number; readonly lost: number } | undefined;
  start(): void;
  close(): void;
}

export interface Output {
  /** The memory into which the live filter is loaded. It is absent if the filter runs in the host. */
  readonly convolver?: ConvolverMemory;
  readonly remote?: RemoteOutput;
  /** Emits from time to time why nothing is played, or undefined if nothing is wrong. */
  readonly fault$?: Observable<string | undefined>;
  /** Selects what the speakers play. The mode starts as "nothing". */
  setMonitorMode(what: MonitorMode): void;
  /**
   * Plays a stereo sound at the source's sample rate, bypassing the filter, for as long as the subscription lasts.
   * Completes at the end of the sound, and fails with an InputError if the playback is known to have been interrupted.
   */
  play(sound: Block): Observable<never>;
  /** An empty label selects the default output. If the device is unavailable, mutes the sound and resolves to false. */
  selectDevice(label: string): Promise<boolean>;
  /** Returns the latency from the source to the speakers, as the system reports it. */
  latencySeconds(): number;
}

/** An output that runs in the host. The host shares no memory with the page, so each change is sent to it. */
export interface RemoteOutput {
  loadTaps(taps: Block): void;
  control(changes: Partial<StreamControl>): void;
}

export interface Transport {
  readonly seconds: number;
  readonly position: number;
  playing: boolean;
  loop: boolean;
  seek(seconds: number): void;
}

/** The reason why a source cannot run. The message says what happened and what to do next. */
export class SourceError extends Error {
  readonly reason: "denied" | "absent" | "unplugged" | "crashed" | "failed";

  constructor(reason: SourceError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

export const crashError = ({ message: cause }: { message?: string }): SourceError =>
  new SourceError("crashed", `The analysis stopped${cause ? ` (${cause})` : ""}, and is being started again.`);
