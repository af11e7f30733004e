import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, existsSync, mkdirSync, openSync, rmSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished } from "vitest";
import { temporaryFile, temporaryFolder } from "./folders.ts";
import { REAL_TIME } from "./real-time.ts";
import { SERVERS } from "./sound-servers.ts";
import { wavFile } from "./wav.ts";

/** Starts a PulseAudio or PipeWire server for one test, with a virtual microphone and virtual speakers. */
export async function startPulse(rate = 48000, folder = temporaryFolder(), kind = "PulseAudio") {
  const socket = `${folder}/pulse/native`;
  mkdirSync(dirname(socket), { recursive: true, mode: 0o700 });
  rmSync(socket, { force: true });
  const env = { ...process.env, HOME: folder, XDG_RUNTIME_DIR: folder, PULSE_SERVER: `unix:${socket}` };
  const run = (command, args, input = "ignore") => {
    const [program, ...words] = [...REAL_TIME, command, ...args];
    const child = spawn(program, words, { env, stdio: [input, "pipe", "ignore"] });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  };
  const pactl = (...args) => execFileSync("pactl", args, { env, encoding: "utf8" }).trim();
  // With no rewinds, a null sink has a short and steady latency.
  const addOutput = (name, format = `rate=${rate}`) =>
    pactl(
      "load-module",
      "module-null-sink",
      `sink_name=${name} sink_properties=device.description=${name} format=float32le ${format} norewinds=1`,
    );
  const processes = await SERVERS[kind](run, env, folder, rate);
  await expect.poll(() => existsSync(socket)).toBe(true);
  for (const name of ["feed", "speakers", "headphones"]) addOutput(name);
  // PipeWire accepts a default device only after its session manager has started.
  await expect
    .poll(() => spawnSync("pactl", ["set-default-sink", "speakers"], { env }) && pactl("get-default-sink"))
    .toBe("speakers");

  let microphone = "";
  const pulse = {
    env,
    folder,
    run,
    pactl,
    addOutput,
    stop: () => Promise.all(processes.map((each) => each.kill() && once(each, "exit"))),
    suspend: (on) => pactl("suspend-sink", "feed", `${Number(on)}`),
    /**
     * Connects both speakers to the microphone at −6 dB, each through its own SoX effects. The sound passes only through
     * real-time processes. On the test's own thread, any wait for the processor could make the room underrun.
     */
    connectRoom(left, right = left) {
      const raw = ["--format=float32le", `--rate=${rate}`, "--channels=2"];
      const rawFile = (path) => ["-t", "f32", "-r", `${rate}`, "-c", "2", path];
      const fifos = temporaryFolder();
      const [inputs, outputs] = ["in", "out"].map((name) => [1, 2].map((side) => `${fifos}/${name}${side}`));
      execFileSync("mkfifo", [...inputs, ...outputs]);
      const recorder = run("parec", ["-d", "speakers.monitor", ...raw, "--latency-msec=50"]);
      run("sh", ["-c", 'exec tee "$0" > "$1"', ...inputs], recorder.stdout);
      // SoX applies its effects to both channels, so each process keeps only its own speaker's channel afterwards.
      for (const [side, effects] of [left, right].entries()) {
        const files = [...rawFile(inputs[side]), ...rawFile(outputs[side])];
        run("sox", ["-V1", ...files, "gain", "-6", ...effects, "remix", `${side + 1}`, `${side + 1}`]);
      }
      const speakers = outputs.flatMap((path) => ["-v", "1", ...rawFile(path)]);
      const mixer = run("sox", ["-V1", "--buffer", "1024", "-m", ...speakers, ...rawFile("-")]);
      run("pacat", ["-d", "feed", ...raw, "--latency-msec=400"], mixer.stdout);
    },
    plugIn() {
      const name = "source_name=mic source_properties=device.description=Virtual";
      microphone = pactl("load-module", "module-remap-source", "master=feed.monitor", name);
      pactl("set-default-source", "mic");
    },
    unplug: () => pactl("unload-module", microphone),
    /** Adds a default microphone that delivers `signal(frame)`. Its clock runs at `speed` times the nominal rate. */
    pipeIn(signal, speed = 1) {
      const path = `${folder}/microphone.pipe`;
      pactl("load-module", "module-pipe-source", `file=${path} source_name=piped format=s16le rate=${rate} channels=2`);
      pactl("set-default-source", "piped");
      const pipe = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
      const [start, length] = [performance.now(), rate / 100];
      let sent = 0;
      const send = () => {
        for (; sent + length <= (speed * rate * (performance.now() - start)) / 1000; sent += length) {
          const buffer = Int16Array.from({ length: 2 * length }, (_, n) => Math.round(32768 * signal(sent + (n >> 1))));
          try {
            writeSync(pipe, buffer);
          } catch (error) {
            // The pipe is full while nobody listens.
            if (error.code !== "EAGAIN") throw error;
            return;
          }
        }
      };
      const timer = setInterval(send, 3);
      onTestFinished(() => {
        clearInterval(timer);
        closeSync(pipe);
      });
      return {
        lose(frames) {
          sent += frames;
        },
      };
    },
    /** Plays the samples `times` times. The microphone records the default sink, "feed". */
    play(channels, times = 1, sink = "feed") {
      const file = temporaryFile("feed.wav", wavFile(channels, rate));
      const { stdout } = run("sox", [file, "-t", "f32", "-c", "2", "-", "repeat", `${times - 1}`]);
      return run("pacat", ["-d", sink, "--format=float32le", `--rate=${rate}`, "--channels=2"], stdout);
    },
    /** Records what a sink plays next, and returns its two channels. */
    async listen(seconds, sink = "speakers") {
      // PipeWire begins most recordings with a buffer of zeros.
      const leadIn = 8 * (rate / 10);
      const recorder = run("parec", [
        "-d",
        `${sink}.monitor`,
        "--format=float32le",
        `--rate=${rate}`,
        "--latency-msec=100",
      ]);
      const chunks = [];
      for await (const chunk of recorder.stdout) {
        if (chunks.push(chunk) && chunks.reduce((sum, { length }) => sum + length, 0) >= leadIn + 8 * rate * seconds)
          break;
      }
      recorder.kill();
      const bytes = Buffer.concat(chunks).subarray(leadIn);
      return [0, 4].map((at) => Float32Array.from({ length: rate * seconds }, (_, n) => bytes.readFloatLE(8 * n + at)));
    },
  };
  if (kind === "PulseAudio") pulse.plugIn();
  return pulse;
}
