/**
 * The convolver's inner loops, as WebAssembly SIMD. Every parameter is a byte address unless its name ends in Count.
 */

import { layOutRealFft, type RealTransform } from "../../fft/simd/transforms.ts";
import { planSteps } from "../../fft/transform.ts";
import { range } from "../../fft/wasm/function-builder.ts";
import { FLOAT32, INTEGER32 } from "../../fft/wasm/opcodes.ts";
import type { OnStart, Program } from "../../fft/wasm/program.ts";
import { negate, VECTOR_BYTES, type VectorBuilder } from "../../fft/wasm/vector-builder.ts";
import { TILE_BYTES, tilesOf } from "./layout.ts";

export interface StageKernels {
  /** The address at which `inverse` leaves its result, which is two partitions long. */
  readonly samples: number;
  /** Zero-pads one partition of samples, transforms it, and stores the spectrum at `destination` in the history. */
  forward(samples: number, destination: number): void;
  /**
   * Adds the products of the input's and the filter's spectra to the sum, for `tileCount` tiles. The input wraps around
   * within its row.
   */
  multiplyAdd(
    sum: number,
    row: number,
    newest: number,
    filter: number,
    partitionCount: number,
    tileCount: number,
  ): void;
  /** Transforms a sum back to samples, and clears the sum. */
  inverse(sum: number): void;
}

export interface SampleKernels {
  add(target: number, a: number, b: number, tileCount: number): void;
  /** Zeroes one block. */
  clear(target: number): void;
  /**
   * Copies one block, with zeros for samples that are NaN, too large to be audio, or small enough to produce denormals.
   */
  sanitize(target: number, source: number): void;
}

/** `add` works on this many samples at a time. */
export const TILE_SAMPLES = TILE_BYTES / 4;

const [MIN_NONZERO_SAMPLE, MAX_VALID_SAMPLE] = [1e-15, 1e15];
const HALF_TILE = TILE_BYTES / 2;
const VECTORS_IN_HALF = range(HALF_TILE / VECTOR_BYTES).map((index) => index * VECTOR_BYTES);

/** Lays out a real FFT of `size` samples in the program's memory. */
export function layOutConvolverFft(program: Program, size: number): RealTransform {
  const fft = layOutRealFft(program, planSteps(size / 2, 1, "auto"));
  if (!fft) throw new RangeError(`An FFT of ${size} samples is too short for SIMD.`);
  return fft;
}

export function defineStageKernels(
  program: Program,
  size: number,
  partitions: number,
  depth: number,
): OnStart<StageKernels> {
  const fft = layOutConvolverFft(program, 2 * size);
  const [toSpectrum, toSamples] = [fft.defineForward(), fft.defineInverse()];
  const samples = fft.samples.address;
  const parts = [fft.spectrum.address, fft.spectrum.imAddress];
  /** Calls `visit` for each vector of one tile, with its address in the FFT's spectrum and its offset in the tile. */
  const eachVector = (visit: (inSpectrum: number, inTile: number) => void) => {
    for (const [part, address] of parts.entries()) {
      for (const offset of VECTORS_IN_HALF) visit(address + offset, part * HALF_TILE + offset);
    }
  };

  const forward = program.define((v, [source, destination]) => {
    const [at, bin, zero] = [v.code.cursor(), v.code.cursor(), v.constant(0)];
    v.forEachVector(size, [at, source], () => {
      v.store(at, samples, v.load(source, 0));
      v.store(at, samples + 4 * size, zero);
    });
    v.code.call(toSpectrum);
    const advances = [
      { cursor: bin, bytes: HALF_TILE },
      { cursor: destination, bytes: depth * TILE_BYTES },
    ];
    v.code.repeat(tilesOf(size), advances, () => eachVector((from, to) => v.store(destination, to, v.load(bin, from))));
  }, 2);

  const inverse = program.define((v, [sum]) => {
    const [bin, zero] = [v.code.cursor(), v.constant(0)];
    const advances = [
      { cursor: bin, bytes: HALF_TILE },
      { cursor: sum, bytes: TILE_BYTES },
    ];
    v.code.repeat(tilesOf(size), advances, () =>
      eachVector((to, from) => {
        v.store(bin, to, v.load(sum, from));
        v.store(sum, from, zero);
      }),
    );
    v.code.call(toSamples);
  }, 1);

  const multiplyAdd = program.define((v) => writeMultiplyAdd(v, partitions, depth), 6);
  return ({ kernel }) => ({
    samples,
    forward: kernel(forward),
    multiplyAdd: kernel(multiplyAdd),
    inverse: kernel(inverse),
  });
}

/**
 * The sums of half a tile stay in registers during the loop over the partitions. A whole tile would leave no registers
 * for the products.
 */
function writeMultiplyAdd(v: VectorBuilder, partitions: number, depth: number): void {
  const { code } = v;
  const [sum, row, newest, filter, partitionCount, tileCount] = code.parameters;
  code.repeatBy(tileCount, () => {
    const rowEnd = code.copyOf(row, depth * TILE_BYTES);
    for (const offsets of [VECTORS_IN_HALF.slice(0, 2), VECTORS_IN_HALF.slice(2)]) {
      const [x, h] = [code.copyOf(newest), code.copyOf(filter)];
      const sums = offsets.map((at) => ({ at, re: v.load(sum, at), im: v.load(sum, at + HALF_TILE) }));
      code.repeatBy(partitionCount, () => {
        for (const { at, re, im } of sums) {
          const [xRe, xIm, hRe, hIm] = [x, h].flatMap((cursor) => [v.load(cursor, at), v.load(cursor, at + HALF_TILE)]);
          v.assign(re, v.add(re, v.mulAdd(negate(xIm), hIm, v.mul(xRe, hRe))));
          v.assign(im, v.add(im, v.mulAdd(xIm, hRe, v.mul(xRe, hIm))));
        }
        for (const cursor of [x, h]) code.advance(cursor, TILE_BYTES);
        code.wrap(x, row, rowEnd);
      });
      for (const { at, re, im } of sums) {
        v.store(sum, at, re);
        v.store(sum, at + HALF_TILE, im);
      }
    }
    code.advance(sum, TILE_BYTES);
    code.advance(filter, partitions * TILE_BYTES);
    for (const cursor of [row, newest]) code.advance(cursor, depth * TILE_BYTES);
  });
}

export function defineSampleKernels(program: Program, blockSize: number): OnStart<SampleKernels> {
  const add = program.define((v, [target, a, b, tileCount]) => {
    v.code.repeatBy(tileCount, () => {
      for (let at = 0; at < TILE_BYTES; at += VECTOR_BYTES) v.store(target, at, v.add(v.load(a, at), v.load(b, at)));
      for (const cursor of [target, a, b]) v.code.advance(cursor, TILE_BYTES);
    });
  }, 4);

  const clear = program.define((v, [target]) => {
    const zero = v.constant(0);
    v.forEachVector(blockSize, [target], () => v.store(target, 0, zero));
  }, 1);

  const sanitize = program.define((v, [target, source]) => {
    const [min, max] = [v.constant(MIN_NONZERO_SAMPLE), v.constant(MAX_VALID_SAMPLE)];
    v.forEachVector(blockSize, [target, source], () => {
      const sample = v.load(source, 0);
      const magnitude = v.apply(FLOAT32.abs, sample);
      const aboveMin = v.apply(FLOAT32.lessThan, min, magnitude);
      const valid = v.apply(INTEGER32.and, aboveMin, v.apply(FLOAT32.lessThan, magnitude, max));
      v.store(target, 0, v.apply(INTEGER32.and, sample, valid));
    });
  }, 2);

  return ({ kernel }) => ({ add: kernel(add), clear: kernel(clear), sanitize: kernel(sanitize) });
}
