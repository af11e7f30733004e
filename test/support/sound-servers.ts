import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { temporaryFile } from "./folders.ts";

/** Each function starts a sound server that has no devices and keeps its files in `folder`, and returns its processes. */

function pulseAudio(run, env, folder, rate) {
  env.PULSE_CONFIG = temporaryFile("daemon.conf", `default-sample-rate=${rate}\nalternate-sample-rate=${rate}\n`);
  const protocol = `module-native-protocol-unix socket=${folder}/pulse/native auth-anonymous=1`;
  return [run("pulseaudio", ["-n", "--daemonize=no", "--exit-idle-time=-1", "-L", protocol])];
}

async function pipeWire(run, env, folder) {
  // With no D-Bus and no hardware, these parts of WirePlumber would stop it.
  const config = join(folder, "wireplumber");
  cpSync("/usr/share/wireplumber", config, { recursive: true });
  const edit = (name, change) => writeFileSync(join(config, name), change(readFileSync(join(config, name), "utf8")));
  edit("main.lua.d/50-default-access-config.lua", (text) => text.replace(/(flatpak-portal"\] = )true/, "$1false"));
  edit("main.lua.d/90-enable-all.lua", (text) => text.replace(/^\w+_monitor\.enable\(\)/gm, ""));
  edit("bluetooth.lua.d/90-enable-all.lua", () => "");
  env.WIREPLUMBER_CONFIG_DIR = config;
  rmSync(join(folder, "pipewire-0"), { force: true });
  const core = run("pipewire", []);
  await expect.poll(() => existsSync(join(folder, "pipewire-0"))).toBe(true);
  return [core, run("wireplumber", []), run("pipewire-pulse", [])];
}

export const SERVERS = { PulseAudio: pulseAudio, PipeWire: pipeWire };
