export type { SpectrumOptions } from "./analysis/options.ts";
export { type Spectrum, spectra } from "./analysis/spectra.ts";
export { type BlockConvolver, createConvolver } from "./filter/create-convolver.ts";
