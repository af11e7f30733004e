/** Whole processes on long files: their time beside a peer's, and their peak memory. */

import { linkSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { earglass, earglassAfter, earglassOnOneCore, musicFile, noiseFile, run } from "./processes.js";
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

const HEADS = ["Command", "Time", "Compared with", "Ratio", "Memory"];

const ffmpeg = (...args) => run("ffmpeg", ["-v", "error", "-y", ...args]);

/** The two take turns, and each figure is a median. */
function raceRow([name, ours, peerName, peer]) {
  const rounds = Array.from({ length: 7 }, () => [ours(), peer()]);
  const of = (pick) => median(rounds.map(pick));
  const ratio = of(([own, other]) => other.seconds / own.seconds);
  const [seconds, megabytes] = [of(([own]) => own.seconds), of(([own]) => own.megabytes)];
  return [name, `${seconds.toFixed(2)} s`, peerName, times(ratio), `${Math.round(megabytes)} MB`];
}

/** BruteFIR takes bare samples. It gets a process for each channel, and one partition, which is its quickest. */
function bruteFir(folder, input, taps) {
  const [raw, output, settings] = ["in.raw", "out.raw", "brutefir.conf"].map((name) => join(folder, name));
  run("sox", [input, raw]);
  const filters = [0, 1].map((side) => {
    const path = join(folder, `taps-${side}.raw`);
    run("sox", [taps, path, "remix", `${side + 1}`]);
    return `coeff ${side} { filename: "${path}"; format: "FLOAT_LE"; };
      filter ${side} { from_inputs: ${side}; to_outputs: ${side}; coeff: ${side}; process: ${side}; };`;
  });
  writeFileSync(
    settings,
    `sampling_rate: 48000; filter_length: 131072,1; float_bits: 32; lock_memory: false; show_progress: false;
    modules_path: "/usr/lib/brutefir"; convolver_config: "${join(folder, "wisdom")}";
    input 0, 1 { device: "file" { path: "${raw}"; }; sample: "S24_LE"; channels: 2; };
    output 0, 1 { device: "file" { path: "${output}"; }; sample: "FLOAT_LE"; channels: 2; };
    ${filters.join("\n")}`,
  );
  const filter = () => fresh(output) && run("brutefir", ["-nodefault", "-quiet", settings]);
  // The first run plans its FFTs.
  filter();
  return { filter, asSoxInput: [..."-t f32 -r 48000 -c 2".split(" "), output] };
}

export function fileFilter() {
  const folder = scratchFolder();
  const input = musicFile(folder, 10);
  const taps = noiseFile(folder, "taps.wav", "131072s", "-e float -b 32", "0.002");
  const [ours, theirs] = ["ours.wav", "theirs.wav"].map((name) => join(folder, name));
  const filter = () => earglass("filter", input, fresh(ours), "--with", taps);
  const afir = () => ffmpeg("-i", input, "-i", taps, "-lavfi", "afir=gtype=none", "-c:a", "pcm_f32le", fresh(theirs));
  const brute = bruteFir(folder, input, taps);
  const rows = [
    ["filter, 131072 taps", filter, "ffmpeg's afir", afir],
    ["the same", filter, "BruteFIR", brute.filter],
  ].map(raceRow);
  // Versions of afir differ in gain, so both are brought to one level before they are compared.
  const rms = (...inputs) =>
    Number(/RMS +amplitude: +(\S+)/.exec(run("sox", [...inputs, "-n", "trim", "0", "20", "stat"]).stderr)[1]);
  const level = rms(ours);
  for (const peer of [[theirs], brute.asSoxInput])
    if (rms("-m", "-v", "1", ours, "-v", `${-level / rms(...peer)}`, ...peer) > 1e-3 * level)
      throw new Error("The outputs differ.");
  printTable("10 minutes of 24-bit stereo music.", HEADS, rows);
}

export function fileAnalysis() {
  const folder = scratchFolder();
  const input = musicFile(folder, 10);
  const [flac, mp3, picture] = ["music.flac", "music.mp3", "picture.png"].map((name) => join(folder, name));
  for (const path of [flac, mp3]) ffmpeg("-i", input, "-b:a", "256k", path);
  const copies = Array.from({ length: 20 }, (_, index) => join(folder, `${index}.wav`));
  for (const path of copies) linkSync(input, path);

  const welch = () => run("python3", ["-c", WELCH, input]);
  if (
    !(
      Math.abs(JSON.parse(earglass("analyze", input, "--json").stdout).channels[1].levels[1000] - welch().stdout) < 0.01
    )
  )
    throw new Error("The spectra differ.");

  const analyze =
    (...args) =>
    () =>
      earglass("analyze", ...args);
  const decode =
    (...args) =>
    () =>
      ffmpeg("-i", ...args, "-f", "null", "-");
  const spectrogram = () => run("sox", [input, "-n", "spectrogram", "-o", picture]);
  const races = [
    ["analyze", analyze(input), "SciPy's welch", welch],
    ["of FLAC", analyze(flac), "ffmpeg, only decoding", decode(flac)],
    ["of MP3", analyze(mp3), "ffmpeg, only decoding", decode(mp3)],
    ["--spectrogram", analyze(input, "--spectrogram", picture), "SoX's spectrogram", spectrogram],
    ["--loudness", analyze(input, "--loudness"), "ffmpeg's ebur128", decode(input, "-af", "ebur128=peak=true")],
    ["--weighting A", analyze(input, "--weighting", "A"), "plain analyze", analyze(input)],
    ["--bands 3", analyze(input, "--bands", "3"), "plain analyze", analyze(input)],
    ["of 20 such files", analyze(...copies), "the same on one core", () => earglassOnOneCore("analyze", ...copies)],
  ];
  printTable("10 minutes of 24-bit stereo music.", HEADS, races.map(raceRow));
}

export function scaling() {
  const folder = scratchFolder();
  const [short, long] = ["300", "3000"].map((length) => noiseFile(folder, `${length}.wav`, length));
  const taps = noiseFile(folder, "taps.wav", "131072s", "-e float -b 32", "0.002");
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
  printTable(
    "A long input beside a short one.",
    ["Command and lengths", "Time, long over short", "Memory, short", "Memory, long"],
    rows,
  );
}
