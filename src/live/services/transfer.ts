import { messageOf } from "../../input-error.ts";
import type { CorrectionFilter } from "../../measure/correction/correction-filter.ts";
import { correctionFilter } from "../../measure/correction/correction-filter.ts";
import type { Transfer } from "../../measure/dual-fft/result.ts";
import { measureTransfer } from "../../measure/dual-fft/transfer.ts";
import type { ImpulseResponse } from "../../measure/impulse.ts";
import type { Room } from "../../measure/room/room.ts";
import { measureRoom } from "../../measure/room/room.ts";
import type { SweepSignal } from "../../measure/sweep/signal.ts";
import { measureTake } from "../../measure/sweep/take.ts";
import type { Take } from "../jobs/take.ts";
import type { Service } from "./thread.ts";

/** The calculations of measuring, each of which may take seconds. */

export type TransferRequest =
  /** With a `sweep`, that is the reference. */
  | { readonly kind: "transfer"; readonly take: Take; readonly sweep?: SweepSignal }
  | { readonly kind: "design"; readonly order: Parameters<typeof correctionFilter> }
  | { readonly kind: "room"; readonly impulse: ImpulseResponse; readonly perOctave: 1 | 3 };

export interface TransferReport {
  readonly transfer?: Transfer;
  readonly design?: CorrectionFilter;
  readonly room?: Room;
  readonly fault?: string;
}

/** The recordings' names have a capital only at a sentence's start. */
const inSentence = (text: string) => text.replace(/(?<=[^.]) The (reference|input)\b/g, " the $1");
const withOwnWords = (transfer: Transfer): Transfer => ({ ...transfer, warnings: transfer.warnings.map(inSentence) });

function answer(request: TransferRequest): TransferReport {
  if (request.kind === "room") return { room: measureRoom(request.impulse, request.perOctave) };
  if (request.kind === "design") return { design: correctionFilter(...request.order) };
  const { take, sweep } = request;
  const heard = { name: "The input", samples: take.measured };
  if (sweep) return { transfer: withOwnWords(measureTake(sweep, heard)) };
  return {
    transfer: withOwnWords(measureTransfer({ name: "The reference", samples: take.reference }, heard, take.sampleRate)),
  };
}

export const transferService: Service<TransferRequest, TransferReport> =
  ({ report }) =>
  (request) => {
    try {
      report(answer(request));
    } catch (error) {
      report({ fault: inSentence(messageOf(error)) });
    }
  };
