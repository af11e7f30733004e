/** The back-end suite on real PulseAudio and PipeWire servers. */

import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openBackend } from "../../src/devices/open-backend.ts";
import { withOutputClaimed } from "../../src/devices/play.ts";
import { testBackend } from "../support/backend-suite.ts";
import { startEarglass } from "../support/command.ts";
import { startPulse } from "../support/pulse.ts";
import { SERVERS } from "../support/sound-servers.ts";

const RATE = 48000;
const POSITIONS = {
  Left: "front-left",
  Right: "front-right",
  Centre: "front-center",
  LFE: "lfe",
  "Left surround": "rear-left",
  "Right surround": "rear-right",
};

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  test("a claimed output is refused to another process's measurement", async () => {
    const { env } = await startPulse(RATE, undefined, kind);
    vi.stubEnv("PULSE_SERVER", env.PULSE_SERVER);
    onTestFinished(() => void vi.unstubAllEnvs());
    const measure = () =>
      startEarglass(["measure", "--input", "device:feed", "--output", "device:speakers"], env).ended;
    expect((await withOutputClaimed("speakers", measure)).stderr).toContain("Another measurement is playing");
  });

  testBackend(async () => {
    const pulse = await startPulse(RATE, undefined, kind);
    vi.stubEnv("PULSE_SERVER", pulse.env.PULSE_SERVER);
    onTestFinished(() => void vi.unstubAllEnvs());
    const modules = {};
    return {
      sampleRate: RATE,
      openBackend,
      addOutput(id, names) {
        const map = names.map((name) => POSITIONS[name]);
        modules[id] = pulse.addOutput(id, `rate=${RATE} channels=${names.length} channel_map=${map}`);
      },
      removeOutput: (id) => pulse.pactl("unload-module", modules[id]),
      combineOutputs: (id, members) =>
        pulse.pactl("load-module", "module-combine-sink", `sink_name=${id} slaves=${members}`),
      setDefaultOutput: (id) => pulse.pactl("set-default-sink", id),
      stop: pulse.stop,
      wait: (seconds) => sleep(1000 * seconds),
    };
  });
});
