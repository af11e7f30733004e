/** Writes a command's output files. Neither a failure nor Ctrl-C leaves a partly written file. */

import { once } from "node:events";
import { accessSync, constants, fstatSync, lstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, extname, sep } from "node:path";
import { formatLevel } from "../../charts/readouts.ts";
import { causeOf, codeOf } from "../../devices/system-errors.ts";
import { type Content, removeUnfinished, writeWhole } from "../../devices/write-file.ts";
import type { Block } from "../../dsp/block.ts";
import { amplitudeToDb } from "../../dsp/decibels.ts";
import { interleave, type WavFormat, wavHeader } from "../../formats/audio/wav-writer.ts";
import { InputError } from "../../input-error.ts";
import { warn } from "../process/terminal.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Refuses an output that cannot be written, or that would overwrite an input, even through a link or another spelling of its path. With `formats`,
 * also checks the extension. Call this before any long work.
 */
export function checkOutput(path: string, inputs: readonly (string | undefined)[], formats?: readonly string[]): void {
  if (path === "-") throw new InputError("The output cannot be standard output. Name a file.");
  if (formats) formatOf(path, formats);
  const output = statsOf(() => statSync(path));
  if (output && !output.isFile()) throw new InputError(`${path} is not an ordinary file. Name a file for the output.`);
  checkWritable(path);
  if (output === undefined) return;
  for (const input of inputs.filter((each) => each !== undefined)) {
    const stats = statsOf(() => (input === "-" ? fstatSync(0) : statSync(input)));
    if (stats?.ino === output.ino && stats.dev === output.dev) {
      throw new InputError(
        `${path} is an input of this command, and would be lost. Choose another name for the output.`,
      );
    }
  }
}

/** A file is written beside its final place and then renamed, so it is the folder that must be writable. */
function checkWritable(path: string): void {
  try {
    // This also fails for a name that is too long, or that passes through a file.
    const exists = statSync(path, { throwIfNoEntry: false }) !== undefined;
    const target = exists && lstatSync(path).isSymbolicLink() ? realpathSync(path) : path;
    accessSync(`${dirname(target)}${sep}`, constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
}

const unwritable = (path: string, error: unknown) =>
  new InputError(`${path} cannot be written: ${causeOf(error)}. Choose another place.`);

/** Returns the format that the file's extension names. Throws an InputError if it is not one of `formats`. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((each) => extname(path).toLowerCase() === `.${each}`);
  if (format) return format;
  throw new InputError(
    `${path} has no extension that this command can write. End it in ${formats.map((each) => `.${each}`).join(", ")}.`,
  );
}

/** Writes a float32 WAV file. Each block is written to disk while the next one is computed. */
export async function writeWav(
  path: string,
  format: WavFormat,
  blocks: AsyncIterable<Block> | Iterable<Block>,
): Promise<void> {
  let peak = 0;
  await writeOutput(path, async (append) => {
    const buffers = [new Float32Array(), new Float32Array()];
    let writing = append(wavHeader(format, 0));
    writing.catch(() => {});
    let frames = 0;
    for await (const block of blocks) {
      buffers.reverse();
      const samples = format.channelCount * block[0].length;
      if (buffers[0].length < samples) buffers[0] = new Float32Array(samples);
      peak = Math.max(peak, interleave(block, buffers[0]));
      await writing;
      writing = append(new Uint8Array(buffers[0].buffer, 0, 4 * samples));
      // A failure is thrown at the next await.
      writing.catch(() => {});
      frames += block[0].length;
    }
    await writing;
    await append(wavHeader(format, frames), 0);
  });
  if (peak > 1)
    warn(
      `${path} peaks at +${formatLevel(amplitudeToDb(peak))}. A float file stores that level, but it will clip when played.`,
    );
}

/** Writes a WAV stream of unknown length to standard output. */
export async function pipeWav(format: WavFormat, blocks: AsyncIterable<Block>): Promise<void> {
  process.stdout.write(wavHeader(format));
  for await (const block of blocks) {
    const frames = new Float32Array(format.channelCount * block[0].length);
    interleave(block, frames);
    if (!process.stdout.write(new Uint8Array(frames.buffer))) await once(process.stdout, "drain");
  }
}

export async function writeOutput(path: string, content: Content): Promise<void> {
  const interrupt = (signal: NodeJS.Signals) => {
    // Another listener means a live input, for which Ctrl-C is the normal end.
    if (process.listenerCount(signal) > 0) return;
    removeUnfinished();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await writeWhole(path, content);
  } catch (error) {
    throw codeOf(error) ? unwritable(path, error) : error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function statsOf(read: () => Stats): Stats | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
