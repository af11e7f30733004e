/**
 * The interface between Earglass and a system's audio devices. A back end only moves samples: loss detection, drift
 * compensation, the limiter and reconnection are built on top of it, in thread/.
 */

import type { Block } from "../dsp/block.ts";
import type { Device } from "../formats/devices.ts";
import { InputError } from "../input-error.ts";
import type { Sink } from "../live/duplex/playback-buffer.ts";

/** A device or its sound server is missing, and may come back, so the call is worth another attempt. */
export class DeviceUnavailableError extends InputError {}

export interface AudioDevice extends Device {
  /** The channels' names in the device's order: loudspeakers if they are known, or else the default names. */
  readonly channelNames: readonly string[];
  /** Whether the device is the system's default input or output. */
  readonly isDefault: boolean;
  /** If the device is a monitor (an input that captures system audio), the id of the output that it captures. */
  readonly monitorOf?: string;
}

/**
 * One connection to the audio system. Streams carry float32 samples at the device's own rate and with its own
 * channels, and they never move to another device. If the connection breaks, its streams are lost and its methods
 * reject. Callers then open a new back end.
 *
 * A back end may extend `AudioDevice`, because it is only ever passed the devices that it listed.
 */
export interface AudioBackend<OwnDevice extends AudioDevice = AudioDevice> {
  /** Returns the inputs and the outputs. No two devices of one direction have the same id or label. */
  listDevices(): Promise<OwnDevice[]>;
  /** Starts to capture, in blocks of about `blockFrames`. A block is valid only during the call of `onBlock`. */
  openCapture(input: OwnDevice, blockFrames: number, onBlock: (block: Block) => void): Promise<CaptureStream>;
  /** Opens a stream from which the device takes `blockFrames` at a time, once `prefillFrames` are queued. */
  openPlayback(output: OwnDevice, blockFrames: number, prefillFrames: number): Promise<PlaybackStream>;
  /** Calls `onChange` whenever a device, a default, a volume or another program's stream may have changed. */
  watch(onChange: () => void): void;
  /** Closes the connection with all its streams, and removes its virtual outputs. Never rejects. */
  close(): Promise<void>;

  // The remaining capabilities are optional. To offer system audio, a back end lists monitors among its inputs.

  /** Returns a clause for each setting that alters the input's samples, such as "the input's volume is at 50 %". */
  inputCaveats?(input: OwnDevice): Promise<string[]>;
  /** Returns whether sound that is played on an output reaches an input inside the audio system. */
  feedsBack?(inputId: string, outputId: string): Promise<boolean>;
  /**
   * Claims an output for a measurement until the back end is closed. Resolves to false if another process has claimed it
   * first. A claim keeps no program from playing.
   */
  claimOutput?(output: OwnDevice): Promise<boolean>;
  /** Creates an output for other programs to play into. It has the rate of `target`, and its first channels. */
  createVirtualOutput?(name: string, target: OwnDevice, channelCount: number): Promise<VirtualOutput<OwnDevice>>;
  /** Removes the virtual outputs of Earglass processes that have crashed. */
  removeAbandonedOutputs?(): Promise<void>;
}

export interface CaptureStream {
  /** Resolves when the device or the connection is gone. */
  readonly lost: Promise<unknown>;
  /** True if the samples arrive ahead of time, by an amount that can shrink by one block at any change. */
  readonly runsAhead?: boolean;
}

export interface PlaybackStream extends Sink {
  /** Resolves when the device or the connection is gone. */
  readonly lost: Promise<unknown>;
  /** For each channel of the device, the channel of a written block that it plays. Any other channel is silent. */
  sources: readonly (number | undefined)[];
  /** Resolves once all the queued frames have been played. */
  drain(): Promise<void>;
}

export interface VirtualOutput<OwnDevice extends AudioDevice = AudioDevice> {
  /** The input that captures what programs play into the virtual output. */
  readonly monitor: OwnDevice;
  /** Moves the programs that play on the target into the virtual output. Each moves once, so users can move it back. */
  adoptPrograms(): Promise<void>;
}
