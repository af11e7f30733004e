/**
 * Chromium connects to PulseAudio or PipeWire only once. After the sound server has restarted, Chromium lists no
 * devices until its audio process is replaced. It starts a new audio process when the old one exits, so ending that
 * process restores the devices.
 */

import { readdirSync, readFileSync } from "node:fs";

const AUDIO_SERVICE = "--utility-sub-type=audio.mojom.AudioService";

/** Ends the audio process among the descendants of the window's process. Does nothing on systems other than Linux. */
export function restartAudioService(windowPid: number | undefined): void {
  if (process.platform !== "linux" || windowPid === undefined) return;
  for (const pid of readdirSync("/proc").map(Number).filter(Number.isInteger)) {
    try {
      if (descendsFrom(pid, windowPid) && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(AUDIO_SERVICE))
        process.kill(pid);
    } catch {
      // The process has exited since /proc was listed.
    }
  }
}

function descendsFrom(pid: number, ancestor: number): boolean {
  const parent = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return parent === ancestor || (parent > 1 && descendsFrom(parent, ancestor));
}
