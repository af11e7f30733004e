/** Recognises other programs' binary files that Earglass does not read, and says how to export their content. */

import { InputError } from "../input-error.ts";

const EXPORT_RESPONSE = "Export the impulse response as WAV, or the frequency response as text";

/** Each entry holds a pattern for the file's first bytes, what the file is, and the remedy. */
const SIGNATURES: readonly [RegExp, string, string][] = [
  [/^\xac\xed.{5}REW /s, "a REW measurement file (.mdat)", `${EXPORT_RESPONSE}, from REW's File menu`],
  [/^PIR\0/, "an ARTA impulse response (.pir)", "Export it as WAV, from ARTA's File menu"],
  [/^\x89HDF\r\n/, "a SOFA or other HDF5 file", "Export the impulse responses of one direction as WAV"],
  [/^MATLAB \d\.\d MAT-file/, "a MATLAB data file", "Save the data with audiowrite or writematrix"],
  [/^\x93NUMPY/, "a NumPy array", "Save it with numpy.savetxt"],
  [/^(PK[^ -~\s]{2}|\xd0\xcf.\xe0)/s, "a spreadsheet or an archive", "Save the sheet as CSV, or unpack the archive"],
  [/^(%PDF-\d|\x89PNG|\xff\xd8\xff)/, "a picture or a PDF", "Export the data as text, or trace the curve into a table"],
];

/** A file without a header can be recognised only by its name. The values are ffmpeg's names for the likely encoding. */
const RAW_ENCODINGS = new Map(Object.entries({ pcm: "f32le", raw: "f32le", f32: "f32le", dbl: "f64le", f64: "f64le" }));

/** Throws an InputError that names the format if `start`, the file's first bytes, belongs to such a file. */
export function refuseForeignFile(start: Uint8Array, name: string): void {
  const text = String.fromCharCode(...start.subarray(0, 64));
  const [, format, remedy] = SIGNATURES.find(([signature]) => signature.test(text)) ?? [];
  if (format) throw new InputError(`${name} is ${format}, which Earglass does not read. ${remedy}.`);
  const encoding = RAW_ENCODINGS.get(name.slice(name.lastIndexOf(".") + 1).toLowerCase());
  const isBinary = /[^ -~\s]/.test(text) && !/^(\xff\xfe|\xfe\xff|\xef\xbb\xbf)/.test(text);
  if (encoding && isBinary)
    throw new InputError(
      `${name} holds raw samples, with no header that states their encoding, rate or channels. Convert it to WAV, as in: ffmpeg -f ${encoding} -ar 48000 -ac 1 -i FILE -c:a pcm_f32le out.wav`,
    );
}
