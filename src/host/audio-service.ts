/**
 * Chromium connects to PulseAudio or PipeWire once, and lists no device for good after that server has restarted.
 * It starts its audio process afresh when that ends, so ending it is the way back.
 */

import { readdirSync, readFileSync } from "node:fs";

const AUDIO_SERVICE = "--utility-sub-type=audio.mojom.AudioService";

/** Touches only what descends from the window's own process, and only on Linux. */
export function restartAudioService(windowPid: number | undefined): void {
  if (process.platform !== "linux" || windowPid === undefined) return;
  for (const pid of readdirSync("/proc").map(Number).filter(Number.isInteger)) {
    try {
      if (descendsFrom(pid, windowPid) && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(AUDIO_SERVICE))
        process.kill(pid);
    } catch {
      // It has ended in the meantime.
    }
  }
}

function descendsFrom(pid: number, ancestor: number): boolean {
  const parent = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return parent === ancestor || (parent > 1 && descendsFrom(parent, ancestor));
}
