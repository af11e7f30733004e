/** Pixels as a PNG file. Node's own zlib packs them several times as fast as any library in JavaScript. */

import { crc32, deflateSync } from "node:zlib";

/** Four bytes a pixel: red, green, blue and opacity. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** Eight bits, colour with opacity, and the usual packing, filtering and order of lines. */
const KIND = [8, 6, 0, 0, 0];

export function encodePng({ width, height, data }: Pixels): Buffer {
  // Each line begins with a zero, for no filter.
  const lines = Buffer.alloc(height * (4 * width + 1));
  for (let y = 0; y < height; y++)
    lines.set(data.subarray(4 * width * y, 4 * width * (y + 1)), y * (4 * width + 1) + 1);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.from(KIND)])),
    chunk("IDAT", deflateSync(lines, { level: 4 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

function chunk(type: string, content: Buffer): Buffer {
  const named = Buffer.concat([Buffer.from(type), content]);
  return Buffer.concat([word(content.length), named, word(crc32(named))]);
}

const word = (value: number) => Buffer.from([24, 16, 8, 0].map((bits) => value >>> bits));
