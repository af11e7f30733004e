import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The public sample files, which are not part of the project. Without them, their tests are reported as skipped. */
const FOLDER = process.env.EARGLASS_SAMPLES ?? fileURLToPath(new URL("../../../shared/samples", import.meta.url));

export const hasSamples = existsSync(FOLDER);
export const sample = (path) => join(FOLDER, path);
export const samplesIn = (folder) =>
  hasSamples
    ? readdirSync(sample(folder))
        .filter((name) => name.includes("."))
        .map((name) => `${folder}/${name}`)
    : [];
