import { Command } from "commander";
import { formatChannelCount, formatRate } from "../../charts/readouts.ts";
import type { Device } from "../../formats/devices.ts";
import { examples } from "../options/arguments.ts";
import { printable } from "../process/terminal.ts";

export function devicesCommand(): Command {
  return new Command("devices")
    .description("list the inputs and outputs of PulseAudio or PipeWire")
    .option("--json", "print the list as JSON")
    .addHelpText("after", examples("earglass devices", "earglass analyze device:system --duration 10s"))
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await (await import("../../devices/device-list.ts")).listDevices();
      process.stdout.write(`${json ? JSON.stringify(devices) : formatDevices(devices)}\n`);
    });
}

function formatDevices(devices: readonly Device[]): string {
  if (devices.length === 0) return "The sound server has no devices.";
  const width = Math.max(0, ...devices.map(({ id }) => id.length));
  const section = (title: string, belongs: (device: Device) => boolean) => [
    title,
    ...devices
      .filter(belongs)
      .map(
        ({ id, label, sampleRate, channels }) =>
          `  device:${id.padEnd(width)}  ${label}, ${formatRate(sampleRate)} ${formatChannelCount(channels)}`,
      ),
  ];
  return [
    ...section(
      "Inputs (device:default is the default input)",
      ({ direction, systemAudio }) => direction === "input" && !systemAudio,
    ),
    ...section(
      "System audio: what each output plays (device:system follows the default output)",
      ({ systemAudio }) => systemAudio,
    ),
    ...section("Outputs (device:default is the default output)", ({ direction }) => direction === "output"),
  ]
    .map(printable)
    .join("\n");
}
