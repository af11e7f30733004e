/** The sound server's devices, as the command line and the page know them. */

export interface Device {
  /** The sound server's own name. */
  readonly id: string;
  readonly label: string;
  readonly direction: "input" | "output";
  readonly sampleRate: number;
  readonly channels: number;
  /** Whether it is an input that carries what an output plays. */
  readonly systemAudio: boolean;
}

/** What the default output plays. */
export const SYSTEM_AUDIO = "device:system";
/** The window's own virtual output. */
export const WINDOW_VIRTUAL_OUTPUT = "virtual:Earglass";
export const STANDARD_INPUT = "-";

/** The ID of `device:ID`, or the NAME of `virtual:NAME`. */
export const deviceIdOf = (input: string): string | undefined => /^device:(.*)$/s.exec(input)?.[1];
export const virtualNameOf = (input: string): string | undefined => /^virtual:(.*)$/s.exec(input)?.[1];
export const isDevice = (input: string): boolean => (deviceIdOf(input) ?? virtualNameOf(input)) !== undefined;
