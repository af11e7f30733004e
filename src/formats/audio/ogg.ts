/** Reads Ogg pages. A chained file consists of several complete streams, called links, one after another. */

import { ascii, type ByteReader, viewOf } from "./byte-reader.ts";

const HEADER_BYTES = 27;
const MAX_SEGMENTS = 255;
const BEGINS_STREAM = 2;
const ENDS_STREAM = 4;

interface OggPage {
  readonly length: number;
  readonly begins: boolean;
  readonly ends: boolean;
  readonly serial: number;
  /** The granule position: the number of samples up to the end of the page, or −1. */
  readonly granule: number;
}

function pageAt(bytes: Uint8Array, at: number): OggPage | undefined {
  if (bytes[at] !== 0x4f || at + HEADER_BYTES > bytes.length || ascii(bytes.subarray(at, at + 5)) !== "OggS\0")
    return undefined;
  const [table, segments] = [at + HEADER_BYTES, bytes[at + HEADER_BYTES - 1]];
  return {
    length: bytes.subarray(table, table + segments).reduce((sum, length) => sum + length, HEADER_BYTES + segments),
    begins: (bytes[at + 5] & BEGINS_STREAM) !== 0,
    ends: (bytes[at + 5] & ENDS_STREAM) !== 0,
    serial: viewOf(bytes).getUint32(at + 14, true),
    granule: Number(viewOf(bytes).getBigInt64(at + 6, true)),
  };
}

/**
 * Returns the page at the reader's position. If there is no page, returns only the distance to the next byte that could
 * start one.
 */
async function peekPage(reader: ByteReader): Promise<OggPage | Pick<OggPage, "length">> {
  const bytes = await reader.peek(HEADER_BYTES + MAX_SEGMENTS);
  const next = bytes.indexOf(0x4f, 1);
  return pageAt(bytes, 0) ?? { length: next < 0 ? bytes.length : next };
}

/** Returns the pre-skip of an Opus stream: the samples that the granule position counts but the decoder discards. */
export const preSkipOf = (start: Uint8Array): number =>
  ascii(start.subarray(28, 36)) === "OpusHead" ? start[38] + 256 * start[39] : 0;

/**
 * Returns the length in samples that the last page states, or undefined if that page does not belong to the first link.
 */
export function oggLength(start: Uint8Array, tail: Uint8Array): number | undefined {
  const first = pageAt(start, 0);
  for (let at = tail.length - HEADER_BYTES; first && at >= 0; at--) {
    const page = pageAt(tail, at);
    if (page && page.serial !== first.serial) return undefined;
    if (page && page.granule > preSkipOf(start)) return page.granule - preSkipOf(start);
  }
  return undefined;
}

/**
 * Yields the pages of one link. It records in `progress` the highest granule position, and whether the link ended with
 * a complete end-of-stream page.
 */
export async function* pagesOfLink(
  reader: ByteReader,
  progress: { granule: number; closed: boolean },
): AsyncGenerator<Uint8Array> {
  for (let pastFirstPage = false; ; ) {
    const page = await peekPage(reader);
    if ("begins" in page && page.begins && pastFirstPage) return;
    const bytes = await reader.read(page.length);
    if ("begins" in page) {
      progress.granule = Math.max(progress.granule, page.granule);
      progress.closed = page.ends && bytes.length === page.length;
      pastFirstPage = !page.begins;
    }
    if (bytes.length === 0) return;
    yield bytes.slice();
  }
}
