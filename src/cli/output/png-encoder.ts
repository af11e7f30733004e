/** Encodes pixels as a PNG file. Node's zlib compresses them several times as fast as any JavaScript library. */

import { crc32, deflateSync } from "node:zlib";

/** An image with four bytes per pixel: red, green, blue and alpha. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** The header's last fields: 8 bits per sample, RGBA, deflate, the standard filter method and no interlacing. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0];

export function encodePng({ width, height, data }: Pixels): Buffer {
  // Each row begins with a zero, which means that it is not filtered.
  const rows = Buffer.alloc(height * (4 * width + 1));
  for (let y = 0; y < height; y++) rows.set(data.subarray(4 * width * y, 4 * width * (y + 1)), y * (4 * width + 1) + 1);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", Buffer.concat([uint32(width), uint32(height), Buffer.from(PIXEL_FORMAT)])),
    chunk("IDAT", deflateSync(rows, { level: 4 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

function chunk(type: string, content: Buffer): Buffer {
  const named = Buffer.concat([Buffer.from(type), content]);
  return Buffer.concat([uint32(content.length), named, uint32(crc32(named))]);
}

const uint32 = (value: number) => Buffer.from([24, 16, 8, 0].map((bits) => value >>> bits));
