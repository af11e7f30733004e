/** Whole processes on long files: their time beside a peer's, and their peak memory. */

import { rmSync } from "node:fs";
import { join } from "node:path";
import { earglass, earglassAfter, noiseFile, run } from "./processes.js";
import { median } from "./race.js";
import { printTable, scratchFolder, times } from "./report.js";

const WELCH = `
import sys, numpy, scipy.io.wavfile, scipy.signal
rate, samples = scipy.io.wavfile.read(sys.argv[1])
power = scipy.signal.welch(samples.T.astype("float32") / 2**31, rate, "hann", 8192, detrend=False, scaling="spectrum")[1]
print(10 * numpy.log10(2 * power[1, 1000]))`;

/** Writing over the last round's file would time the file system. */
function fresh(path) {
  rmSync(path, { force: true, recursive: true });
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
  return rounds[0];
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

export function fileAnalysis() {
  const input = noiseFile(scratchFolder(), "in.wav", "600");
  const [ours, theirs] = printRace(
    "analyze: 10 minutes of 24-bit stereo.",
    "SciPy's welch",
    () => earglass("analyze", input, "--json"),
    () => run("python3", ["-c", WELCH, input]),
  );
  if (!(Math.abs(JSON.parse(ours.stdout).channels[1].levels[1000] - theirs.stdout) < 0.01))
    throw new Error("The spectra differ.");
}

export function scaling() {
  const folder = scratchFolder();
  const [short, long] = ["300", "3000"].map((length) => noiseFile(folder, `${length}.wav`, length));
  const taps = noiseFile(folder, "taps.wav", "131072s", "-e float -b 32", "0.004");
  const output = (name) => fresh(join(folder, name));
  const record = () => ["--every", "10s", "--library", output("library")];
  const commands = {
    analyze: (input) => earglass("analyze", input),
    filter: (input) => earglass("filter", input, output("out.wav"), "--with", taps),
    record: (input) => earglass("record", input, ...record()),
  };
  const rowOf = (name, rounds) => {
    const of = (pick) => median(rounds.map(pick));
    const memory = [0, 1].map((which) => `${Math.round(of((round) => round[which].megabytes))} MB`);
    return [name, times(of(([first, second]) => second.seconds / first.seconds)), ...memory];
  };
  const rows = Object.entries(commands).map(([name, command]) =>
    rowOf(
      `${name}, 5 and 50 minutes`,
      [0, 1, 2].map(() => [short, long].map(command)),
    ),
  );
  const minute = noiseFile(folder, "minute.wav", "60", "-b 16");
  const piped = (minutes) =>
    earglassAfter(`ffmpeg -v error -stream_loop ${minutes - 1} -i "${minute}" -f wav -`, "record", "-", ...record());
  rows.push(rowOf("record from a pipe, 8 minutes and 8 hours", [[8, 480].map(piped)]));
  printTable("A long input beside a short one.", ["Command", "Time", "Memory, short", "Memory, long"], rows);
}
