import { Command } from "commander";
import { formatChannelCount, formatRate } from "../../charts/readouts.ts";
import type { Device } from "../../formats/devices.ts";
import { examples } from "../options/arguments.ts";
import { printable } from "../process/terminal.ts";

export function devicesCommand(): Command {
  return new Command("devices")
    .description("list the inputs and outputs of PulseAudio or PipeWire")
    .option("--json", "print them as JSON")
    .addHelpText("after", examples("earglass devices", "earglass analyze device:system --duration 10s"))
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await (await import("../../devices/pulse/server.ts")).listDevices();
      process.stdout.write(`${json ? JSON.stringify(devices) : table(devices)}\n`);
    });
}

function table(devices: readonly Device[]): string {
  if (devices.length === 0) return "The sound server has no device.";
  const width = Math.max(0, ...devices.map(({ id }) => id.length));
  const section = (title: string, fits: (device: Device) => boolean) => [
    title,
    ...devices
      .filter(fits)
      .map(
        ({ id, label, sampleRate, channels }) =>
          `  device:${id.padEnd(width)}  ${label}, ${formatRate(sampleRate)} ${formatChannelCount(channels)}`,
      ),
  ];
  return [
    ...section(
      "Inputs (device:default is the default one)",
      ({ direction, systemAudio }) => direction === "input" && !systemAudio,
    ),
    ...section("What the outputs play (device:system is the default one's)", ({ systemAudio }) => systemAudio),
    ...section("Outputs (device:default is the default one)", ({ direction }) => direction === "output"),
  ]
    .map(printable)
    .join("\n");
}
