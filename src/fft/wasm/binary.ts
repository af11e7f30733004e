/** The parts of the WebAssembly binary format (core specification, chapter 5) that the kernels need. */

export const TYPE = { i32: 0x7f, v128: 0x7b } as const;
type ValueType = (typeof TYPE)[keyof typeof TYPE];

export const OP = {
  loop: 0x03,
  end: 0x0b,
  branchIf: 0x0d,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Load: 0x28,
  i32Store: 0x36,
  i32Const: 0x41,
  i32NotEqual: 0x47,
  i32Add: 0x6a,
  bulkPrefix: 0xfc,
  simdPrefix: 0xfd,
} as const;

export const NO_RESULT = 0x40;

const SECTION = { type: 1, function: 3, memory: 5, export: 7, code: 10 } as const;
const EXPORT = { function: 0, memory: 2 } as const;
const LIMITS = { fixed: 1, shared: 3 } as const;
const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const PAGE_BYTES = 65536;

/** Appends an unsigned LEB128 number. */
export function pushUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

/** Appends a signed LEB128 number. */
export function pushSigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x40 || rest < -0x40; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

export interface FunctionBody {
  readonly parameterCount: number;
  /** How many locals of each type follow the parameters. */
  readonly locals: readonly (readonly [count: number, type: ValueType])[];
  readonly bytes: number[];
}

/**
 * Encodes a module whose functions take i32 parameters and return nothing, and whose one memory never grows. The module
 * exports the memory as "memory", and each function under its index.
 */
export function encodeModule(functions: readonly FunctionBody[], memoryBytes: number, shared: boolean): Uint8Array {
  const pages = unsigned(Math.max(1, Math.ceil(memoryBytes / PAGE_BYTES)));
  const signature = ({ parameterCount }: FunctionBody) =>
    [FUNCTION_TYPE, parameterCount].concat(Array(parameterCount).fill(TYPE.i32), 0);
  const code = ({ locals, bytes }: FunctionBody) =>
    sized(list(locals.map(([count, type]) => [...unsigned(count), type])).concat(bytes, OP.end));
  const exports = functions.map((_, index) => [...name(`${index}`), EXPORT.function, ...unsigned(index)]);
  const typeIndices = functions.map((_, index) => unsigned(index));
  return Uint8Array.from(
    PREAMBLE.concat(
      section(SECTION.type, functions.map(signature)),
      section(SECTION.function, typeIndices),
      section(SECTION.memory, [[shared ? LIMITS.shared : LIMITS.fixed, ...pages, ...pages]]),
      section(SECTION.export, [[...name("memory"), EXPORT.memory, 0], ...exports]),
      section(SECTION.code, functions.map(code)),
    ),
  );
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const name = (ascii: string): number[] => sized([...ascii].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
