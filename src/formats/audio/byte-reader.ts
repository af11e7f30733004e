/**
 * Reads exact numbers of bytes from a stream that arrives in chunks of any size. It reads ahead only as far as a call
 * requires.
 */
export class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #pending: Uint8Array = new Uint8Array(0);
  #remainder: Uint8Array = new Uint8Array(0);
  #position = 0;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  get position(): number {
    return this.#position;
  }

  /** Returns the next bytes without consuming them. It returns fewer than `count` only at the end of the stream. */
  async peek(count: number): Promise<Uint8Array> {
    while (this.#pending.length < count) {
      if (this.#remainder.length === 0) {
        const { done, value } = await this.#chunks.next();
        if (done) break;
        this.#remainder = value;
      }
      // Only the missing bytes are copied. The rest of the chunk stays in `#remainder`.
      const wanted = this.#pending.length === 0 ? this.#remainder.length : count - this.#pending.length;
      this.#pending = concatBytes(this.#pending, this.#remainder.subarray(0, wanted));
      this.#remainder = this.#remainder.subarray(wanted);
    }
    return this.#pending.subarray(0, count);
  }

  async read(count: number): Promise<Uint8Array> {
    return this.#consume((await this.peek(count)).length);
  }

  /**
   * Reads as many whole units as have arrived, up to `limit` bytes. It waits for at least one unit, and returns an
   * empty array at the end of the stream.
   */
  async readUnits(unitBytes: number, limit: number): Promise<Uint8Array> {
    await this.peek(Math.min(unitBytes, limit));
    const available = Math.min(this.#pending.length, limit);
    return this.#consume(available - (available % unitBytes));
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; ) {
      const { length } = await this.readUnits(1, left);
      if (length === 0) return;
      left -= length;
    }
  }

  /** Releases the stream. */
  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  #consume(count: number): Uint8Array {
    const bytes = this.#pending.subarray(0, count);
    this.#pending = this.#pending.subarray(count);
    this.#position += count;
    return bytes;
  }
}

/** Concatenates byte arrays. If only one of them has any bytes, that array is returned without a copy. */
export function concatBytes(...parts: readonly Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const only = parts.find((part) => part.length === length);
  if (only) return only;
  const joined = new Uint8Array(length);
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function ascii(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
