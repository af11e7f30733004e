import type { Command } from "commander";
import { formatChannelCount, formatRate } from "../../charts/readouts.ts";
import type { Device } from "../../formats/devices.ts";
import { defineCommand } from "../options/arguments.ts";
import { printable } from "../process/terminal.ts";

export function devicesCommand(): Command {
  return defineCommand(
    "devices",
    "list the inputs and outputs of PulseAudio or PipeWire",
    "earglass devices",
    "earglass analyze device:system --duration 10s",
  )
    .option("--json", "print the list as JSON")
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await (await import("../../devices/device-list.ts")).listDevices();
      process.stdout.write(`${json ? JSON.stringify(devices) : formatDevices(devices)}\n`);
    });
}

function formatDevices(devices: readonly Device[]): string {
  if (devices.length === 0) return "The sound server has no devices.";
  const width = Math.max(0, ...devices.map(({ id }) => id.length));
  const lineOf = ({ id, label, sampleRate, channels }: Device) =>
    `  device:${id.padEnd(width)}  ${label}, ${formatRate(sampleRate)} ${formatChannelCount(channels)}`;
  const lines = [
    "Inputs (device:default is the default input)",
    ...devices.filter(({ direction, systemAudio }) => direction === "input" && !systemAudio).map(lineOf),
    "System audio: what each output plays (device:system follows the default output)",
    ...devices.filter(({ systemAudio }) => systemAudio).map(lineOf),
    "Outputs (device:default is the default output)",
    ...devices.filter(({ direction }) => direction === "output").map(lineOf),
  ];
  return lines.map(printable).join("\n");
}
