/** From one null sink of a private PulseAudio to another: `filter`, and a bare `parec` into `pacat`. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { findDevice } from "../../dist/src/devices/device-list.js";
import { openBackend } from "../../dist/src/devices/open-backend.js";
import { EARGLASS, run } from "./processes.js";
import { printTable, scratchFolder } from "./report.js";

const SECONDS = 20;
const RAW = "--format=float32le --rate=48000 --channels=2";

/** Of these processes, in seconds. Linux counts it in hundredths. */
const processorTime = (children) =>
  children.reduce((sum, { pid }) => {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    return sum + (Number(fields[11]) + Number(fields[12])) / 100;
  }, 0);

/** Plays a click a second on "feed". Returns the times at which each sink gave one out, in ms. */
async function clickTimes(backend) {
  const times = { feed: [], speakers: [] };
  for (const [name, list] of Object.entries(times)) {
    const take = ([samples]) => {
      const place = samples.findIndex((sample) => sample > 0.25);
      if (place >= 0) list.push(performance.now() + place / 48);
    };
    await backend.openCapture(await findDevice(backend, "input", name), 256, take);
  }
  const playback = await backend.openPlayback(await findDevice(backend, "output", "feed"), 256, 4800);
  playback.sources = [0, 0];
  for (let second = 0; second < SECONDS; second++)
    playback.write([new Float32Array(48000).fill(0.5, 24000, 24001)], 48000);
  await playback.drain();
  return times;
}

export async function deviceFilter() {
  const folder = scratchFolder();
  Object.assign(process.env, { PULSE_SERVER: `unix:${folder}/native` });
  const modules = [
    `module-native-protocol-unix socket=${folder}/native auth-anonymous=1`,
    ...["feed", "speakers"].map((name) => `module-null-sink sink_name=${name} rate=48000 format=float32le norewinds=1`),
  ];
  const pulse = spawn(
    "pulseaudio",
    ["-n", "--daemonize=no", "--exit-idle-time=-1", ...modules.flatMap((each) => ["-L", each])],
    {
      env: { ...process.env, HOME: folder, XDG_RUNTIME_DIR: folder },
      stdio: "ignore",
    },
  );
  await once(pulse, "spawn");
  while (!existsSync(`${folder}/native`)) await sleep(50);
  // One tap of 1, and a faint tail.
  const taps = `${folder}/taps.txt`;
  run("sh", ["-c", `(echo 1; yes 1e-7 | head -131071) > ${taps}`]);

  const starts = {
    "`filter`, 131072 taps": () => [
      spawn(process.execPath, [EARGLASS, "filter", "device:feed", "device:speakers", "--with", taps], {
        stdio: "inherit",
      }),
    ],
    "`parec` into `pacat`": () => {
      const heard = spawn("parec", `-d feed.monitor ${RAW} --latency-msec=5`.split(" "));
      return [
        heard,
        spawn("pacat", `-d speakers ${RAW} --latency-msec=22`.split(" "), {
          stdio: [heard.stdout, "ignore", "inherit"],
        }),
      ];
    },
  };
  const rows = [];
  for (const [name, start] of Object.entries(starts)) {
    const children = start();
    await sleep(4000);
    const backend = await openBackend();
    const before = processorTime(children);
    const { feed, speakers } = await clickTimes(backend);
    const load = (processorTime(children) - before) / SECONDS;
    const delays = speakers.map((time) => time - feed.findLast((each) => each < time)).sort((a, b) => a - b);
    rows.push([name, `${delays[delays.length >> 1].toFixed(1)} ms`, `${(100 * load).toFixed(1)} %`]);
    await backend.close();
    await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
  }
  pulse.kill();
  printTable("Device to device, stereo at 48 kHz.", ["Through", "In to out", "Of a core"], rows);
}
