/** How the command line and the page describe and name audio devices. */

export interface Device {
  /** The name that the sound server gives the device. */
  readonly id: string;
  readonly label: string;
  readonly direction: "input" | "output";
  readonly sampleRate: number;
  readonly channels: number;
  /** True for an input that carries what an output plays. */
  readonly systemAudio: boolean;
}

/** The labels of the sound server's inputs, and of the one that a browser's default microphone records. */
export interface InputLabels {
  readonly all: readonly string[];
  readonly default?: string;
}

/** The input that carries what the default output plays. */
export const SYSTEM_AUDIO = "device:system";
/** The virtual output that the window creates, so that other programs can play through its filter. */
export const WINDOW_VIRTUAL_OUTPUT = "virtual:Earglass";
export const STANDARD_INPUT = "-";

/** Returns the ID of `device:ID`. `virtualNameOf` likewise returns the NAME of `virtual:NAME`. */
export const deviceIdOf = (input: string): string | undefined => /^device:(.*)$/s.exec(input)?.[1];
export const virtualNameOf = (input: string): string | undefined => /^virtual:(.*)$/s.exec(input)?.[1];
export const isDevice = (input: string): boolean => (deviceIdOf(input) ?? virtualNameOf(input)) !== undefined;
