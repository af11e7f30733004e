/** Makes the spectrogram of a whole file, which it never holds whole. */

import { SpectrogramBuilder } from "../../analysis/spectrum/spectrogram.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import { type ByteSource, openAudioFile } from "../../formats/audio/audio-file.ts";
import { messageOf } from "../../input-error.ts";
import type { FileReference, OverviewReport, OverviewRequest } from "../messages.ts";
import type { Service } from "./thread.ts";

const PROGRESS_MS = 200;

/** It reports its progress, and the last report has the spectrogram or a fault. */
export const overviewService =
  (bytesOf: (file: FileReference) => ByteSource): Service<OverviewRequest, OverviewReport> =>
  ({ report }) =>
  async ({ file, frame }) => {
    try {
      const { info, readFrom } = await openAudioFile(bytesOf(file));
      const builder = new SpectrogramBuilder({ ...frame, sampleRate: info.sampleRate }, info.channelNames.length);
      let [done, reportedAt] = [0, 0];
      for await (const block of readFrom(0)) {
        builder.push(sanitizeBlock(block));
        done += block[0].length;
        if (Date.now() - reportedAt < PROGRESS_MS) continue;
        reportedAt = Date.now();
        report({ share: done / info.frames });
      }
      report({ share: 1, spectrogram: builder.finish() });
    } catch (error) {
      report({ share: 1, fault: messageOf(error) });
    }
  };
