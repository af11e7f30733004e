/** The ways in which a file reaches the page, and leaves it. */

import type { ByteSource } from "../formats/audio-file.ts";
import { InputError } from "../input-error.ts";

export function pickFiles(accept: string, onPick: (file: File) => void, multiple = false): void {
  const input = Object.assign(document.createElement("input"), { type: "file", accept, multiple });
  input.addEventListener("change", () => {
    for (const file of input.files ?? []) onPick(file);
  });
  input.click();
}

export function sourceOf(file: File): ByteSource {
  const { name, size } = file;
  const unreadable = () =>
    Promise.reject(new InputError(`${name} cannot be read. It may be a folder, or have been moved.`));
  return {
    name,
    size,
    read: async (start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer().catch(unreadable)),
  };
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
