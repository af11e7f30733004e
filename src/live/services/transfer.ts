import { InputError, messageOf } from "../../input-error.ts";
import { correctionFilter } from "../../measure/correction/correction-filter.ts";
import type { Transfer } from "../../measure/dual-fft/result.ts";
import { measureTransfer } from "../../measure/dual-fft/transfer.ts";
import { measureRoom } from "../../measure/room/room.ts";
import type { SweepSignal } from "../../measure/sweep/signal.ts";
import { measureTake } from "../../measure/sweep/take.ts";
import type { Take } from "../jobs/take.ts";

/** The calculations of measuring, each of which may take seconds. */

/** The recordings' names have a capital only at a sentence's start. */
const inSentence = (text: string) => text.replace(/(?<=[^.]) The (reference|input)\b/g, " the $1");
const withOwnWords = (transfer: Transfer): Transfer => ({ ...transfer, warnings: transfer.warnings.map(inSentence) });

/** If a `sweep` is given, it is the reference. */
function transfer(take: Take, sweep?: SweepSignal): Transfer {
  const reference = { name: "The reference", samples: take.reference };
  const measured = { name: "The input", samples: take.measured };
  try {
    return withOwnWords(sweep ? measureTake(sweep, measured) : measureTransfer(reference, measured, take.sampleRate));
  } catch (error) {
    throw new InputError(inSentence(messageOf(error)));
  }
}

export const transferService = { transfer, correctionFilter, measureRoom };
