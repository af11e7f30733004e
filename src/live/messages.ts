export type { GeneratorOptions } from "./generator-control.ts";
