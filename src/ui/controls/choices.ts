/** The label that the window shows for each value of a setting. */

import { defaultChannelNames } from "../../dsp/channels.ts";
import { kaiserBeta, type WindowName } from "../../dsp/windows.ts";
import { channelKeyOf, type Settings } from "../../formats/settings.ts";
import { CHOICES } from "../../option-ranges.ts";
import type { Choices } from "./controls.tsx";

const DEFAULT_KAISER = "kaiser:12";

function windowChoices(current: WindowName): Choices<WindowName> {
  return [
    ["rectangular", "Rectangular"],
    ["hann", "Hann"],
    ["hamming", "Hamming"],
    ["blackman", "Blackman"],
    ["blackman-harris", "Blackman-Harris"],
    ["flat-top", "Flat-top"],
    [kaiserBeta(current) === undefined ? DEFAULT_KAISER : current, "Kaiser"],
  ];
}

export const PHASE_CHOICES = [
  ["minimum", "Minimum"],
  ["linear", "Linear"],
] as const;

export const PANE_CHOICES: Choices<Settings["pane"]> = [
  ["spectrogram", "Spectrogram"],
  ["scope", "Oscilloscope"],
  ["stereo", "Stereo picture"],
  ["levels", "Level over time"],
];

export const FRACTION_CHOICES = CHOICES.bandsPerOctave.map((parts) => [parts, `1/${parts} octave`] as const);
export const SMOOTHING_CHOICES = [[0, "No smoothing"], ...FRACTION_CHOICES] as const;

const LABELS = {
  view: [
    ["spectrum", "Spectrum"],
    ["bands", "Bands"],
  ],
  bands: FRACTION_CHOICES,
  smoothing: SMOOTHING_CHOICES,
  weighting: [
    ["Z", "Z, flat"],
    ["A", "A"],
    ["C", "C"],
  ],
  size: CHOICES.fftSize.map((size) => [size, `${size}`]),
  overlap: CHOICES.overlap.map((overlap) => [overlap, `${100 * overlap} %`]),
  averaging: [
    ["off", "No average"],
    ["exponential", "Exponential"],
    ["cumulative", "Since reset"],
  ],
  scale: [
    ["tone", "Tone, dBFS"],
    ["density", "Density, dBFS/Hz"],
  ],
  engine: [
    ["simd", "SIMD"],
    ["radix-2", "Plain radix-2"],
  ],
  axis: [
    ["log", "Logarithmic"],
    ["linear", "Linear"],
  ],
  theme: [
    ["dark", "Dark"],
    ["light", "Light"],
    ["system", "As the system"],
  ],
} satisfies { [Key in keyof Settings]?: Choices<Settings[Key]> };

/** The stereo modes are also offered for a mono input, on which they have no effect. */
function channelChoices(names: readonly string[]): Choices<Settings["channels"]> {
  const stereo = names.length <= 2;
  const single = (stereo ? defaultChannelNames(2) : names).map((name, index) => [channelKeyOf(index), name] as const);
  if (!stereo) return [["left-right", "All channels"], ...single];
  return [["left-right", "Left and right"], ...single, ["mid-side", "Mid and side"], ["mid", "Mid"], ["side", "Side"]];
}

/** Returns the setting that decides how fine the frequency detail of a view is. */
export const resolutionOf = (view: Settings["view"]): { name: ChosenSetting; label: string } =>
  view === "bands" ? { name: "bands", label: "Band width" } : { name: "smoothing", label: "Smoothing" };

export type ChosenSetting = keyof typeof LABELS | "window" | "channels";

export function choicesFor(
  key: ChosenSetting,
  settings: Settings,
  channelNames: readonly string[] = [],
): Choices<unknown> {
  if (key === "channels") return channelChoices(channelNames);
  return key === "window" ? windowChoices(settings.window) : LABELS[key];
}
