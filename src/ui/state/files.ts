/** Lets the user pick files for the page, and download files from it. */

import type { ByteSource } from "../../formats/audio/audio-file.ts";
import { InputError } from "../../input-error.ts";
import type { FileReference } from "../../live/services/file.ts";

export const AUDIO_FILES = "audio/*,video/*,.wav,.w64,.aif,.aiff,.caf,.flac,.mp3,.ogg,.opus,.m4a,.wma,.wv,.ape";

export function pickFiles(accept: string, onPick: (file: File) => void, multiple = false): void {
  const input = Object.assign(document.createElement("input"), { type: "file", accept, multiple });
  input.addEventListener("change", () => {
    for (const file of input.files ?? []) onPick(file);
  });
  input.click();
}

export const referenceTo = (file: File): FileReference => ({ name: file.name, size: file.size, content: file });

export function byteSourceOf(file: File): ByteSource {
  const { name, size } = file;
  const unreadable = () =>
    Promise.reject(new InputError(`${name} cannot be read. It may be a folder, or have been moved.`));
  return {
    name,
    size,
    read: async (start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer().catch(unreadable)),
  };
}

/** Offers the content as a download. Characters that are not allowed in a file name are replaced. */
export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), {
    href,
    download: name
      .replace(/[\p{C}<>:"/\\|?*]/gu, "-")
      .replace(/^[.\s]+/, "")
      .slice(-150),
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
