import type { ByteSource } from "../../formats/audio/audio-file.ts";
import { InputError } from "../../input-error.ts";
import { type FileReference, fileService } from "../../live/services/file.ts";
import { serve } from "../../live/worker-protocol.ts";

const PAUSE_MS = 10;

function bytesOf({ name, size, content }: FileReference): ByteSource {
  const fetchRange = async (start: number, end: number) => {
    if (typeof content !== "string") return content.slice(start, end).arrayBuffer();
    const response = await fetch(content, { headers: { Range: `bytes=${start}-${end - 1}` } });
    return response.ok ? response.arrayBuffer() : undefined;
  };
  return {
    name,
    size,
    async read(start, end) {
      const bytes = await fetchRange(start, end).catch(() => undefined);
      if (bytes?.byteLength === end - start) return new Uint8Array(bytes);
      throw new InputError(`${name} cannot be read. It may have been moved or changed. Open it again.`);
    },
  };
}

const pause = () => new Promise<void>((resolve) => setTimeout(resolve, PAUSE_MS));

serve(self, fileService(bytesOf, pause));
