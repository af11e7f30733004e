/** Whole processes on long files: their time beside a peer's, and their peak memory. */

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "./race.js";
import { printTable, scratchFolder, times } from "./report.js";

const EARGLASS = fileURLToPath(new URL("../../dist/src/bin/earglass.js", import.meta.url));
const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

function run(command, args) {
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

const earglass = (...args) => run(process.execPath, ["--import", REPORT_MEMORY, EARGLASS, ...args]);

/** Writing over the last round's file would time the file system. */
function fresh(path) {
  rmSync(path, { force: true, recursive: true });
  return path;
}

function noiseFile(folder, name, length, format = "-b 24", volume = "0.2") {
  const path = join(folder, name);
  run("sox", [
    "-r",
    "48000",
    "-c",
    "2",
    "-n",
    ...format.split(" "),
    path,
    "synth",
    length,
    "whitenoise",
    "whitenoise",
    "vol",
    volume,
  ]);
  return path;
}

function printRace(title, peerName, ours, peer) {
  const rounds = Array.from({ length: 7 }, () => [ours(), peer()]);
  const of = (pick) => median(rounds.map(pick));
  const row = [`${of(([own]) => own.seconds).toFixed(2)} s`, times(of(([own, other]) => other.seconds / own.seconds))];
  printTable(
    title,
    ["Our time", `over ${peerName}`, "Our peak memory"],
    [[...row, `${Math.round(of(([own]) => own.megabytes))} MB`]],
  );
}

export function fileFilter() {
  const folder = scratchFolder();
  const input = noiseFile(folder, "in.wav", "600");
  const taps = noiseFile(folder, "taps.wav", "131072s", "-e float -b 32", "0.004");
  const [ours, theirs] = ["ours.wav", "theirs.wav"].map((name) => join(folder, name));
  printRace(
    "filter: 10 minutes of 24-bit stereo, 131072 taps.",
    "ffmpeg's afir",
    () => earglass("filter", input, fresh(ours), "--with", taps),
    () =>
      run("ffmpeg", [
        "-v",
        "error",
        "-y",
        "-i",
        input,
        "-i",
        taps,
        "-lavfi",
        "afir=gtype=none",
        "-c:a",
        "pcm_f32le",
        fresh(theirs),
      ]),
  );
  // Versions of afir differ in gain, so both are brought to one level before they are compared.
  const rms = (...inputs) =>
    Number(/RMS +amplitude: +(\S+)/.exec(run("sox", [...inputs, "-n", "trim", "0", "20", "stat"]).stderr)[1]);
  const level = rms(ours);
  if (rms("-m", "-v", "1", ours, "-v", `${-level / rms(theirs)}`, theirs) > 1e-3 * level)
    throw new Error("The outputs differ.");
}
