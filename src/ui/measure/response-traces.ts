import { defaultChannelNames } from "../../dsp/channels.ts";
import { dbToPower, powerToDb } from "../../dsp/decibels.ts";
import type { LevelCurve } from "../../dsp/level-curve.ts";
import { offsetLevels } from "../../dsp/level-curve.ts";
import { smoothed } from "../../dsp/smoothing.ts";
import type { Speaker } from "../../measure/correction/speakers.ts";
import type { Response } from "../../measure/response.ts";
import { meanResponse } from "../../measure/response.ts";
import { impulseOf } from "../../measure/views/measurement.ts";
import { windowedResponse } from "../../measure/views/windowed.ts";
import { filterTraces } from "../filter/filter-traces.ts";
import type { Look, Trace } from "../state/trace.ts";
import { channelColour } from "../state/trace.ts";
import type { Loop } from "./correcting.ts";
import type { ViewSettings } from "./view-options.ts";
import { viewOptionsOf } from "./view-options.ts";

/** What the magnitude view shows. The latest step of the loop is bold, and those before it recede. */

function responseTrace(
  { frequencies, levels, coherence }: Response,
  smoothing: number,
  look: Omit<Look, "unit">,
): Trace {
  if (!smoothing) return { frequencies, levels, coherence, unit: "dB", ...look };
  const smoothCoherence =
    coherence && smoothed({ frequencies, levels: Array.from(coherence, powerToDb) }, smoothing).levels;
  return {
    ...smoothed({ frequencies, levels }, smoothing),
    coherence: smoothCoherence && Array.from(smoothCoherence, dbToPower),
    unit: "dB",
    ...look,
  };
}

export function loopTraces({ taken, speakers, design, after, ofFilter }: Loop, looking: ViewSettings): Trace[] {
  const names = defaultChannelNames(Math.max(2, ...speakers.map(({ speaker }) => speaker + 1)));
  const isNamed = speakers.length > 1 || taken[0]?.snapshot.speaker !== undefined;
  const line = (step: string, speaker: number | undefined, response: Response, style: Look["style"]) =>
    responseTrace(response, looking.smoothing, {
      name: isNamed && speaker !== undefined ? `${names[speaker]} ${step.toLowerCase()}` : step,
      colour: speaker === undefined ? "filtered-1" : channelColour(speaker),
      style,
    });
  if (design === undefined) {
    const windowed = ({ speaker, response }: Speaker) => {
      const own = taken
        .filter(({ positions }) => positions[0].speaker === speaker)
        .map(({ measurement }) => measurement);
      const isWindowed =
        (looking.gateMs ?? looking.cycles) !== undefined && own.length > 0 && own.every(({ impulse }) => impulse);
      return isWindowed
        ? meanResponse(own.map((each) => windowedResponse(impulseOf(each), each.delay, viewOptionsOf(each, looking))))
        : response;
    };
    return [
      ...speakers.map((each) => line("Measured", each.speaker, windowed(each), "bold")),
      ...(ofFilter ? [{ ...filterTraces(ofFilter, false)[0], style: "line" } as const] : []),
    ];
  }
  const { parts, each } = design;
  const levelled = (index: number, curve: LevelCurve) => offsetLevels(curve, () => each?.[index].gainDb ?? 0);
  return [
    // The filter was turned down by its headroom, which is put back here.
    ...after.map(({ snapshot: { speaker }, response, headroomDb }) =>
      line(
        "After",
        speaker && speaker - 1,
        offsetLevels(response, () => headroomDb),
        "bold",
      ),
    ),
    ...(after.length > 0 && each
      ? []
      : parts.map(({ correction }, index) =>
          line(
            "Predicted",
            each?.[index].speaker,
            { ...levelled(index, correction.predicted), coherence: undefined },
            after.length > 0 ? "faint" : "bold",
          ),
        )),
    ...speakers.map(({ speaker, response }) => line("Before", speaker, response, "faint")),
    { ...levelled(0, parts[0].correction.target), name: "Target", colour: "filter", unit: "dB", style: "faint" },
  ];
}
