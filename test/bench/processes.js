/** Whole processes: their time, and of ours the peak memory. */

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const EARGLASS = fileURLToPath(new URL("../../dist/src/bin/earglass.js", import.meta.url));
const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

export function run(command, args) {
  const start = performance.now();
  const { status, stderr, stdout, error } = spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 26 });
  if (status !== 0)
    throw new Error(`${command} failed. This benchmark needs ffmpeg, SoX and SciPy. ${error ?? stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: /peak (\d+)/.exec(stderr)?.[1] / 1000,
    stdout,
    stderr,
  };
}

const MEASURED = [process.execPath, "--import", REPORT_MEMORY, EARGLASS];

export const earglass = (...args) => run(MEASURED[0], [...MEASURED.slice(1), ...args]);

/** With the output of a shell command as its standard input. */
export const earglassAfter = (command, ...args) => run("sh", ["-c", `${command} | "$@"`, "sh", ...MEASURED, ...args]);

/** Stereo at 48 kHz. `length` and `format` are as SoX takes them. */
export function noiseFile(folder, name, length, format = "-b 24", volume = "0.2") {
  const path = join(folder, name);
  const effects = `synth ${length} whitenoise whitenoise vol ${volume}`;
  run("sox", [...`-r 48000 -c 2 -n ${format}`.split(" "), path, ...effects.split(" ")]);
  return path;
}
