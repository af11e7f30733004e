import type { PowerSpectrumPlan } from "../plan.ts";
import type { Step } from "../steps.ts";
import { compile } from "../wasm/compile.ts";
import { FLOAT32, INTEGER32 } from "../wasm/opcodes.ts";
import type { Vector, VectorBuilder } from "../wasm/vector-builder.ts";
import { layOutRealFft } from "./transforms.ts";

const MANTISSA_BITS = 23;

/** `steps` are those of the complex FFT of half the window's length. */
export function simdPowerSpectrum(window: Float64Array, floorDb: number, steps: Step[]): PowerSpectrumPlan | undefined {
  return compile(32, (program) => {
    const fft = layOutRealFft(program, steps);
    if (!fft) return undefined;
    const bins = window.length / 2 + 1;
    const weights = program.table(Float32Array.from(window));
    // The power and the levels overwrite the spectrum, whose memory is already in the cache.
    const { address: power, imAddress: levels } = fft.spectrum;

    const transform = fft.definePower(weights);
    const toDecibels = program.define((v) => {
      const at = v.code.cursor();
      // The last vector writes up to three extra values, into the padding that every array has.
      v.forEachVector(bins, [at], () => {
        v.store(at, levels, v.apply(FLOAT32.max, decibels(v, v.load(at, power)), v.constant(floorDb)));
      });
    });

    return ({ floats, kernel }) => ({
      samples: floats(fft.samples.address, window.length),
      power: floats(power, bins),
      levels: floats(levels, bins),
      transform: kernel(transform),
      toDecibels: kernel(toDecibels),
    });
  });
}

/**
 * Computes 10·log10(power). With power = m·2^e and m between √½ and √2, ln m = 2·artanh s, where s = (m − 1)/(m + 1).
 * Three terms of the series for artanh are accurate to 0.00001 dB.
 */
function decibels(v: VectorBuilder, power: Vector): Vector {
  const aboveRoot = v.apply(INTEGER32.sub, power, v.constant(Math.SQRT1_2));
  const exponent = v.shift(INTEGER32.shiftRight, aboveRoot, MANTISSA_BITS);
  const mantissa = v.apply(INTEGER32.sub, power, v.shift(INTEGER32.shiftLeft, exponent, MANTISSA_BITS));
  const one = v.constant(1);
  const s = v.apply(FLOAT32.div, v.sub(mantissa, one), v.add(mantissa, one));
  const squared = v.mul(s, s);
  const term = (divisor: number) => v.constant((20 * Math.LOG10E) / divisor);
  const series = v.mulAdd(v.mulAdd(term(5), squared, term(3)), squared, term(1));
  return v.mulAdd(series, s, v.mul(v.apply(FLOAT32.fromInteger, exponent), v.constant(10 * Math.log10(2))));
}
