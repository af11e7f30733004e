import { lineOf } from "../../charts/trace.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { offsetLevels } from "../../dsp/level-curve.ts";
import { smoothCoherence } from "../../measure/arithmetic.ts";
import type { Speaker } from "../../measure/correction/speakers.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { filterTraces } from "../filter/filter-traces.ts";
import { channelColour, type StyledTrace, type TraceStyle } from "../state/trace.ts";
import type { CorrectionSession } from "./correcting.ts";
import { gateAll } from "./gating.ts";
import type { ViewSettings } from "./view-options.ts";

/**
 * Builds the traces of the magnitude view. The latest step of the correction is bold, and the earlier ones are faint.
 */

function responseTrace(measurement: Measurement, smoothing: number, look: Omit<TraceStyle, "unit">): StyledTrace {
  const line = lineOf(measurement, smoothing);
  let { coherence } = measurement;
  if (coherence && smoothing) coherence = Array.from(line.x, smoothCoherence(measurement, smoothing));
  return { ...line, coherence, unit: "dB", ...look };
}

/** If the `chosen` measurement is not in use, it is drawn too, under its own name. */
export function magnitudeTraces(
  session: CorrectionSession,
  settings: ViewSettings,
  chosen?: Measurement,
): StyledTrace[] {
  const { measurements, verifications, gate } = session;
  const traces = sessionTraces(session, settings);
  if (!chosen || measurements.includes(chosen) || verifications.some(({ measurement }) => measurement === chosen))
    return traces;
  const [gated] = gateAll([chosen], gate).measurements;
  return [
    ...traces,
    responseTrace(gated, settings.smoothing, { name: `${chosen.name}`, colour: "filtered-2", style: "line" }),
  ];
}

function sessionTraces(
  { speakers, design, verifications, measuredFilter }: CorrectionSession,
  settings: ViewSettings,
): StyledTrace[] {
  const names = defaultChannelNames(Math.max(2, ...speakers.map(({ channel }) => channel + 1)));
  const isNamed = speakers.length > 1 || speakers[0]?.mean.speaker !== undefined;
  const line = (step: string, speaker: number | undefined, response: Measurement, style: TraceStyle["style"]) =>
    responseTrace(response, settings.smoothing, {
      name: isNamed && speaker !== undefined ? `${names[speaker]} ${step.toLowerCase()}` : step,
      colour: speaker === undefined ? "filtered-1" : channelColour(speaker),
      style,
    });
  if (design === undefined) {
    const step = ({ positions: { length } }: Speaker) => (length > 1 ? `Mean of ${length}` : "Measured");
    return [
      ...speakers.map((each) => line(step(each), each.channel, each.mean, "bold")),
      ...(measuredFilter ? [{ ...filterTraces(measuredFilter, false)[0], style: "line" } as const] : []),
    ];
  }
  const { speakerCorrections, eachChannel } = design;
  // The filter was turned down by its headroom, which is added back here.
  const verified = verifications.map(({ measurement, gated, headroomDb }) => {
    const restored = offsetLevels(gated, () => headroomDb);
    return line("After", measurement.speaker, restored, "bold");
  });
  const predicted = speakerCorrections.map(({ speakers: [{ channel }], correction, gainDb }) => {
    const matched = offsetLevels(correction.predicted, () => gainDb);
    return line("Predicted", eachChannel ? channel : undefined, matched, verifications.length > 0 ? "faint" : "bold");
  });
  const target = offsetLevels(speakerCorrections[0].correction.target, () => speakerCorrections[0].gainDb);
  return [
    ...verified,
    ...(verifications.length > 0 && eachChannel ? [] : predicted),
    ...speakers.map(({ channel, mean }) => line("Before", channel, mean, "faint")),
    { x: target.frequencies, y: target.levels, name: "Target", colour: "filter", unit: "dB", style: "faint" },
  ];
}
