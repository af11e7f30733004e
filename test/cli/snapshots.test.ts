import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { toJsonSchema } from "@valibot/to-json-schema";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { SnapshotSchema } from "../../src/formats/snapshot/schema.ts";
import { EARGLASS, earglass, earglassJson } from "../support/command.ts";
import { savedIn, temporaryFile, temporaryFolder } from "../support/folders.ts";
import { mix, noise, sine } from "../support/signals.ts";
import { wavFile } from "../support/wav.ts";

const local = (path) => fileURLToPath(new URL(path, import.meta.url));
const stereo = (db, rate = 48000) =>
  wavFile([mix(noise(2 * rate, 1, 0.01), sine(2 * rate, 1000 / rate, db)), noise(2 * rate, 2, 0.01)], rate);
const written = (input, name, ...flags) => {
  const path = join(temporaryFolder(), name);
  const { status, stderr } = earglass(["analyze", input, "-o", path, ...flags]);
  expect(status, stderr).toBe(0);
  return path;
};

test("the published schema is the one that is checked", () => {
  const schema = toJsonSchema(SnapshotSchema, { ignoreActions: ["readonly"] });
  expect(JSON.parse(readFileSync(local("../../docs/snapshot.schema.json"), "utf8"))).toEqual(schema);
});

test.each(readdirSync(local("../fixtures")).filter((name) => name.endsWith(".earglass.json")))(
  "%s still opens whole",
  (name) => {
    const path = local(`../fixtures/${name}`);
    expect(earglassJson(["analyze", path])).toEqual(JSON.parse(readFileSync(path, "utf8")));
  },
);

test("every data export reads back to the same values", () => {
  const snapshot = earglassJson(["analyze", "-", "--size", "512"], stereo(-20));
  snapshot.channels[1].maxima = snapshot.channels[1].levels.map((db) => Math.round(db + 3));
  const source = temporaryFile("a.earglass.json", JSON.stringify(snapshot));
  const back = (name, ...flags) => earglassJson(["analyze", written(source, name, ...flags)]);
  expect(back("b.json")).toEqual(snapshot);
  const columns = snapshot.channels.map(({ name, levels, maxima }) => ({ name, levels, ...(maxima && { maxima }) }));
  expect(back("b.csv")).toMatchObject({ unit: "dBFS", frequencies: snapshot.frequencies, channels: columns });
  // As a German spreadsheet saves it again.
  const resaved = readFileSync(written(source, "b.csv"), "utf8")
    .replaceAll('"', "")
    .replaceAll(",", ";")
    .replaceAll(".", ",");
  expect(earglassJson(["analyze", temporaryFile("c.csv", resaved)]).channels).toMatchObject(columns);
  expect(back("b.txt", "--channel", "2")).toMatchObject({
    frequencies: snapshot.frequencies.slice(1),
    channels: [{ levels: columns[1].levels.slice(1) }],
  });
  const [{ bands }] = earglassJson(["analyze", source, "--bands", "3"]).channels;
  expect(back("b.csv", "--bands", "3").channels[0].levels).toEqual(bands.map(({ level }) => level));
});

test("a snapshot's name is escaped in every export", () => {
  const name = '=1+1"<script>&\x1b[2J\n20 99';
  const source = temporaryFile(
    "a.json",
    JSON.stringify({ ...earglassJson(["analyze", "-"], stereo(-20)), name, note: name }),
  );
  const text = (file) => readFileSync(written(source, file), "utf8");
  expect(text("a.csv")).toMatch(/^Frequency \(Hz\),"'=1\+1""<script>& \[2J 20 99: Left \(dBFS\)",/);
  expect(text("a.txt")).not.toMatch(/^20 99/m);
  expect(text("a.svg")).toContain("=1+1&#34;&#60;script&#62;&#38; [2J 20 99");
  expect(earglass(["analyze", source]).stdout).toContain("\\u001b[2J\\u000a20 99");
});

test("pictures have labelled axes, and a tone stands at its place in the spectrogram", () => {
  const input = temporaryFile("a.wav", stereo(-20));
  expect(readFileSync(written(input, "a.svg"), "utf8")).toMatch(/>1k<.*Frequency \(Hz\).*Level \(dBFS\)/s);
  const heat = join(temporaryFolder(), "heat.png");
  expect(decode(readFileSync(written(input, "a.png", "--spectrogram", heat))).width).toBe(1800);
  const { data, width } = decode(readFileSync(heat));
  // From 20 Hz upwards, in the middle of the time axis.
  const green = Array.from({ length: 552 }, (_, y) => data[4 * ((643 - y) * width + 600) + 1]);
  expect(Math.abs(green.indexOf(Math.max(...green)) - (552 * Math.log10(50)) / 3)).toBeLessThan(2);
  // The title is drawn, so the font was found.
  expect(data.subarray(4 * 30 * width, 4 * 31 * width).some((value) => value < 100)).toBe(true);
});

test.each([
  ['{"format":"earglass-snapshot","version":1,"sampleRa', /is a damaged snapshot/],
  ['{"format":"earglass-snapshot","version":2}', /from a newer Earglass/],
  ['{"name":"package"}', /is not an Earglass snapshot/],
])("%s is refused", (text, cause) => {
  const { status, stderr } = earglass(["analyze", temporaryFile("x.earglass.json", text)]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
});

test("analyze takes many files, and goes on past a bad one", () => {
  const [a, b] = [-20, -30].map((db, index) => temporaryFile(`${index}.wav`, stereo(db)));
  const folder = temporaryFolder();
  const { status, stdout, stderr } = earglass(["analyze", a, "missing.wav", b, "--json", "-o", join(folder, "{}.csv")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^earglass: missing\.wav .*\n$/)]);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => Math.round(JSON.parse(line).channels[0].peaks[0].level)),
  ).toEqual([-20, -30]);
  expect(readdirSync(folder)).toEqual(["0.csv", "1.csv"]);
});

test("compare passes or fails by its exit status, and says where the worst difference lies", () => {
  const [good, bad, other] = [stereo(-20), stereo(-22), stereo(-20, 44100)].map((bytes) =>
    temporaryFile("unit.wav", bytes),
  );
  const reference = written(good, "good.json", "--size", "4096", "--weighting", "A");
  const compare = (...args) => earglass(["compare", ...args, "--tolerance", "1.5"]);
  expect(compare(good, reference)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Pass: .*\+0\.00 dB/) });
  expect(compare(bad, reference, "--bands", "3")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^Fail: .*−2\.00 dB at 1000\.0 Hz \(Left\)/),
  });
  expect(compare(bad, reference, "--from", "2000").status).toBe(0);
  expect(compare(other, reference, "--bands", "1", "--from", "400").status).toBe(0);
  expect(compare(written(good, "flat.json"), reference)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/in dBFS and .* in dBFS\(A\)/),
  });
});

test("compare refuses mid/side against left/right, and tables of another scale or resolution", () => {
  const input = temporaryFile("unit.wav", stereo(-20));
  const compare = (...args) => earglass(["compare", ...args, "--tolerance", "0.01"]);
  const refusal = (cause) => ({ status: 2, stderr: expect.stringMatching(cause) });
  const midSide = written(input, "a.json", "--mid-side");
  expect(compare(midSide, input).status).toBe(0);
  expect(compare(written(input, "b.json"), midSide)).toMatchObject(refusal(/a\.json has mid and side/));
  const density = written(input, "c.csv", "--scale", "density");
  expect(compare(density, input)).toMatchObject(refusal(/in dBFS\/Hz and .* in dBFS\./));
  expect(compare(density, input, "--scale", "density").status).toBe(0);
  expect(compare(input, written(input, "d.csv", "--bands", "3"))).toMatchObject(refusal(/d\.csv is a table/));
  expect(compare(input, written(input, "e.frd", "--size", "1024"))).toMatchObject(refusal(/e\.frd is a table/));
});

test("record saves each interval of a stream as it arrives, and the last part on Ctrl-C", async () => {
  const folder = temporaryFolder();
  const child = spawn(process.execPath, [EARGLASS, "record", "-", "--every", "500ms", "--library", folder]);
  const bytes = wavFile([-10, -20, -30].map((db) => sine(96000, 1000 / 48000, db)));
  await new Promise((sent) => child.stdin.write(bytes.subarray(0, 44 + 12 * 60000), sent));
  await expect.poll(() => readdirSync(folder).filter((name) => name.endsWith(".json"))).toHaveLength(2);
  await new Promise((go) => setTimeout(go, 500));
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
  const snapshots = savedIn(folder);
  expect(snapshots.map(({ frames, series }) => [frames, series.startSeconds])).toEqual([
    [24000, 0],
    [24000, 0.5],
    [12000, 1],
  ]);
  for (const { channels } of snapshots)
    expect(channels.map(({ peaks }) => peaks[0].level)).toEqual([-10, -20, -30].map((db) => expect.closeTo(db, 2)));
});

test("record refuses a library that it cannot write to, before it reads", () => {
  const { status, stderr } = earglass(
    ["record", "-", "--every", "1h", "--library", join(temporaryFile("file", ""), "library")],
    "",
  );
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/cannot be saved in .*library: a part of its path is not a folder/),
  ]);
});
