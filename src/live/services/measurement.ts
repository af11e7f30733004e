/** The calculations behind the Measure workspace. Each can take seconds, so they run in a worker. */

import type { Calibration } from "../../analysis/corrections.ts";
import { correct } from "../../api/correct.ts";
import { measure, type SweepRun } from "../../api/measure.ts";
import { room } from "../../api/room.ts";
import { transfer } from "../../api/transfer.ts";
import { InputError, messageOf } from "../../input-error.ts";
import type { Measurement } from "../../measure/measurement.ts";
import type { Take } from "../jobs/take.ts";

/** If there is no `sweep`, the take's reference channel is the reference, and `calibration` applies. */
export interface TransferMethod {
  readonly sweep?: SweepRun;
  readonly calibration?: Calibration;
}

const LOSSES_UNKNOWN = "This browser does not report lost samples, so a dropout may have passed unnoticed.";

/** Changes the names of the two recordings to lower case, except at the start of a sentence. */
const inSentence = (text: string) => text.replace(/(?<=[^.]) The (reference|input)\b/g, " the $1");

function measureTake(take: Take, { sweep, calibration }: TransferMethod): Measurement {
  const { sampleRate, losses } = take;
  const reference = { name: "The reference", sampleRate, samples: take.reference };
  const input = { name: "The input", sampleRate, samples: take.measured };
  try {
    const measurement = sweep ? measure(sweep, input) : transfer(reference, input, { calibration });
    const warnings = [...measurement.warnings.map(inSentence), ...(losses.lossesUnknown ? [LOSSES_UNKNOWN] : [])];
    return { ...measurement, warnings, losses };
  } catch (error) {
    throw new InputError(inSentence(messageOf(error)));
  }
}

export const measurementService = { measureTake, correct, room };
