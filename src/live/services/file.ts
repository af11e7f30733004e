/** The file worker. It reads an audio file for the player, a spectrogram or a mean spectrum, and never holds the whole file. */

import type { FrameSettings } from "../../analysis/spectrum/options.ts";
import { SpectrogramBuilder } from "../../analysis/spectrum/spectrogram.ts";
import { type AnalyzeOptions, analyze } from "../../api/analyze.ts";
import { sliceBlock } from "../../dsp/block.ts";
import { sanitizeBlock } from "../../dsp/sample-levels.ts";
import {
  type AudioFile,
  type ByteSource,
  collectChannels,
  openAudioFile,
  resampleFile,
} from "../../formats/audio/audio-file.ts";
import { HISTORY_SAMPLES } from "../analysis/live-spectrum.ts";
import { FileFeeder } from "../ring/file-feeder.ts";
import type { RingMemory } from "../ring/ring.ts";

/** A file that the user chose, or the address of one that the host serves. */
export interface FileReference {
  readonly name: string;
  readonly size: number;
  readonly content: string | { slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> } };
}

const PROGRESS_MS = 200;

export type FileService = ReturnType<typeof fileService>;

/** `pause` waits a moment while the player's ring is full. */
export function fileService(bytesOf: (file: FileReference) => ByteSource, pause: () => Promise<void>) {
  let opened: AudioFile;
  let feeder: FileFeeder;
  let onDamage: (() => void) | undefined;

  return {
    /** Resolves if the file turns out to be truncated or damaged. Call it before `open`. */
    whenDamaged: () =>
      new Promise<void>((resolve) => {
        onDamage = resolve;
      }),
    async open(file: FileReference) {
      opened = await openAudioFile(bytesOf(file), () => onDamage?.());
      return opened.info;
    },
    /** Keeps the player's ring full, resampling if necessary. It rejects when the file can no longer be read. */
    feed(ring: RingMemory, sampleRate: number): Promise<never> {
      feeder = new FileFeeder(resampleFile(opened, sampleRate), ring, pause);
      return feeder.run();
    },
    /** `frame` is counted at the sample rate that was given to `feed`. */
    seek: (frame: number) => feeder.seek(frame),

    /** Returns samples that end with the FFT frame of this `size` whose centre is nearest to `seconds`. */
    async samplesAt(file: FileReference, seconds: number, size: number) {
      const { info, readFrom } = await openAudioFile(bytesOf(file));
      const end = Math.min(info.frames, Math.max(size, Math.round(seconds * info.sampleRate + size / 2)));
      const frames = Math.min(end, Math.max(size, HISTORY_SAMPLES));
      const block = await collectChannels(readFrom(end - frames), [...info.channelNames.keys()], frames);
      return sanitizeBlock(sliceBlock(block, 0, frames));
    },

    /** Returns the mean spectrum of the whole file, as `earglass analyze` measures it. */
    async meanSpectrum(file: FileReference, options: AnalyzeOptions) {
      const warnings: string[] = [];
      const warn = (warning: string) => void warnings.push(warning);
      const { info, readFrom } = await openAudioFile(bytesOf(file), warn);
      const { snapshot } = await analyze({ ...info, name: file.name, blocks: readFrom(0) }, options, warn);
      return { snapshot, warnings };
    },

    async spectrogram(file: FileReference, frame: FrameSettings, onProgress: (fraction: number) => void) {
      const { info, readFrom } = await openAudioFile(bytesOf(file));
      const builder = new SpectrogramBuilder({ ...frame, sampleRate: info.sampleRate }, info.channelNames.length);
      let [framesDone, lastProgressTime] = [0, 0];
      for await (const block of readFrom(0)) {
        builder.push(sanitizeBlock(block));
        framesDone += block[0].length;
        if (Date.now() - lastProgressTime < PROGRESS_MS) continue;
        lastProgressTime = Date.now();
        onProgress(framesDone / info.frames);
      }
      return builder.finish();
    },
  };
}
