/** Builds WAV files byte by byte, without the code under test. */

export function chunk(id, body, { size = body.length, pad = true, bigEndian = false } = {}) {
  const head = Buffer.from(`${id}    `, "latin1");
  head[bigEndian ? "writeUInt32BE" : "writeUInt32LE"](size, 4);
  return Buffer.concat([head, body, Buffer.alloc(pad ? body.length % 2 : 0)]);
}

export function formatChunk({
  codec = 1,
  channels = 1,
  rate = 48000,
  bits = 16,
  bigEndian = false,
  subFormat,
  mask = 0,
}) {
  const body = Buffer.alloc(subFormat ? 40 : 16);
  const put = (value, offset, bytes) => body[bigEndian ? "writeUIntBE" : "writeUIntLE"](value, offset, bytes);
  const blockBytes = channels * Math.ceil(bits / 8);
  put(subFormat ? 0xfffe : codec, 0, 2);
  put(channels, 2, 2);
  put(rate, 4, 4);
  put((rate * blockBytes) % 2 ** 32, 8, 4);
  put(blockBytes % 2 ** 16, 12, 2);
  put(bits, 14, 2);
  if (subFormat) {
    put(22, 16, 2);
    put(mask, 20, 4);
    put(subFormat, 24, 4);
    if (!bigEndian) body.write("00001000800000aa00389b71", 28, "hex");
  }
  return chunk("fmt ", body, { bigEndian });
}

export function riff(chunks, id = "RIFF") {
  return chunk(id, Buffer.concat([Buffer.from("WAVE"), ...chunks]), { bigEndian: id === "RIFX", pad: false });
}

/** Returns a WAV file of float32 or 16-bit samples. `mask` has a bit for each channel's loudspeaker position. */
export function wavFile(channels, rate = 48000, bits = 32, mask = 0) {
  const data = new (bits === 32 ? Float32Array : Int16Array)(channels.length * channels[0].length);
  for (const [channel, samples] of channels.entries()) {
    for (let n = 0; n < samples.length; n++) {
      data[n * channels.length + channel] = bits === 32 ? samples[n] : Math.round(samples[n] * 32768);
    }
  }
  const codec = bits === 32 ? 3 : 1;
  const format = formatChunk({ codec, channels: channels.length, rate, bits, mask, subFormat: mask && codec });
  return riff([format, chunk("data", Buffer.from(data.buffer))]);
}

/** Returns the sample rate, the channels and any channel mask of a float32 WAV file. */
export function readFloatWav(bytes) {
  const format = bytes.indexOf("fmt ") + 8;
  const data = bytes.indexOf("data") + 8;
  const isExtensible = bytes.readUInt16LE(format) === 0xfffe;
  if (bytes.readUInt16LE(isExtensible ? format + 24 : format) !== 3) throw new Error("This is not a float WAV file.");
  const count = bytes.readUInt16LE(format + 2);
  const length = bytes.readUInt32LE(data - 4) / 4 / count;
  const interleaved = new Float32Array(new Uint8Array(bytes.subarray(data, data + 4 * length * count)).buffer);
  const channel = (_, index) => new Float32Array(length).map((_, n) => interleaved[n * count + index]);
  const channels = Array.from({ length: count }, channel);
  return {
    rate: bytes.readUInt32LE(format + 4),
    channels,
    ...(isExtensible && { mask: bytes.readUInt32LE(format + 20) }),
  };
}

/** Returns a mono 16-bit AIFF file at 44.1 kHz, or an AIFF-C file if a compression `type` is given. */
export function aiffFile(data, type) {
  const big = { bigEndian: true };
  const common = Buffer.from(`0001${"0".repeat(8)}0010400eac44${"0".repeat(12)}`, "hex");
  common.writeUInt32BE(data.length / (type === "fl32" ? 4 : 2), 2);
  const chunks = [
    chunk("COMM", Buffer.concat([common, Buffer.from(type ? `${type}\0\0` : "")]), big),
    chunk("SSND", Buffer.concat([Buffer.alloc(8), data]), big),
  ];
  return chunk("FORM", Buffer.concat([Buffer.from(type ? "AIFC" : "AIFF"), ...chunks]), big);
}

/** Returns a mono, big-endian, 16-bit CAF file at 48 kHz. */
export function cafFile(data) {
  const part = (id, body) => {
    const head = Buffer.from(id.padEnd(12));
    head.writeBigInt64BE(BigInt(body.length), 4);
    return Buffer.concat([head, body]);
  };
  const description = Buffer.alloc(32);
  description.writeDoubleBE(48000);
  description.write("lpcm", 8);
  for (const [index, value] of [2, 1, 1, 16].entries()) description.writeUInt32BE(value, 16 + 4 * index);
  const samples = Buffer.concat([Buffer.alloc(4), data]);
  return Buffer.concat([Buffer.from("caff\0\x01\0\0"), part("desc", description), part("data", samples)]);
}

/** Returns a mono 16-bit Wave64 file at 48 kHz. */
export function wave64File(data) {
  const guid = (id) =>
    Buffer.concat([
      Buffer.from(id),
      Buffer.from(id === "riff" ? "2e91cf11a5d628db04c10000" : "f3acd3118cd100c04f8edb8a", "hex"),
    ]);
  const part = (id, body) => {
    const size = Buffer.alloc(8);
    size.writeBigUInt64LE(BigInt(24 + body.length));
    return Buffer.concat([guid(id), size, body]);
  };
  return part("riff", Buffer.concat([guid("wave"), part("fmt ", formatChunk({}).subarray(8)), part("data", data)]));
}
