import { type Command, InvalidArgumentError } from "commander";
import { room } from "../../api/room.ts";
import { formatRoomValue, ROOM_COLUMNS, roomRemarks } from "../../charts/describe-room.ts";
import { csvOf } from "../../formats/snapshot/tables.ts";
import { withErrorPrefix } from "../../input-error.ts";
import { nominalCentre, ROOM_PARAMETERS, type Room } from "../../measure/room/room.ts";

import { decayView } from "../../measure/views/over-time.ts";
import { readImpulses } from "../input/measurement-input.ts";
import { parseBands } from "../options/analysis-options.ts";
import { defineCommand, parseRate } from "../options/arguments.ts";
import { checkOutput, formatOf, writeOutput } from "../output/output-file.ts";
import { TABLE_FORMATS } from "../output/snapshot-output.ts";
import { saveView } from "../output/view-output.ts";
import { say } from "../process/terminal.ts";

interface Options {
  readonly bands: 1 | 3;
  readonly channel?: string;
  readonly rate?: number;
  readonly json?: boolean;
  readonly output?: string;
  readonly decay?: string;
}

const FORMATS = ["json", ...TABLE_FORMATS] as const;
function parseRoomBands(text: string): number {
  const count = parseBands(text);
  if (count === 1 || count === 3) return count;
  throw new InvalidArgumentError("Give 1 for octaves, or 3 for third octaves.");
}

export function roomCommand(): Command {
  return defineCommand(
    "room",
    "print a room's reverberation times, clarity and speech transmission index",
    "earglass room hall.wav",
    "earglass room left.earglass.json --bands 3 -o decay.png",
  )
    .argument("<impulse>", "an impulse response, or a snapshot from transfer or measure")
    .option("--bands <parts>", "1 for octaves, or 3 for third octaves", parseRoomBands, 1)
    .option("--channel <channel>", "the channel to analyze, by its number or its name (default: all)")
    .option("--rate <hz>", "the sample rate, if the input is a list of taps", parseRate)
    .option("--json", "print the parameters as JSON")
    .option("-o, --output <file>", "write the parameters as .json or .csv, or the decay curves as .png or .svg")
    .option("--decay <file>", "write the decay curves and their fitted lines as .png, .svg or .csv")
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const { bands, output, decay, json } = options;
  const format = output === undefined ? undefined : formatOf(output, FORMATS);

  if (output !== undefined) checkOutput(output, [path]);
  if (decay !== undefined) checkOutput(decay, [path], TABLE_FORMATS);
  const rooms = room(await readImpulses(path, options), { bands, name: path });
  const labelOf = (index: number) => (rooms.length > 1 ? `Channel ${index + 1}: ` : "");
  const text = `${JSON.stringify({ source: path, bandsPerOctave: bands, channels: rooms.map(toJson) })}\n`;
  for (const file of [decay, format === "png" || format === "svg" ? output : undefined]) {
    if (file === undefined) continue;
    const subtitle = `${labelOf(0)}${bands === 1 ? "octaves" : "third octaves"}, each with its T30 line dashed, or else T20 or EDT`;
    const curves = withErrorPrefix(path, () => decayView(rooms[0]));
    await saveView(file, curves, { title: path, subtitle });
    if (rooms.length > 1) say(`${file} holds the first of ${rooms.length} channels. --channel chooses another.`);
  }
  if (output !== undefined && format === "json") await writeOutput(output, text);
  if (output !== undefined && format === "csv") await writeOutput(output, toCsv(rooms));
  for (const [index, each] of rooms.entries()) for (const line of roomRemarks(each)) say(`${labelOf(index)}${line}`);
  const tables = rooms.map((each, index) => `${rooms.length > 1 ? `Channel ${index + 1}\n` : ""}${toTable(each)}\n`);
  process.stdout.write(json ? text : tables.join("\n"));
}

const roundReading = (value: number | string | undefined) =>
  typeof value === "number" ? Number(value.toPrecision(5)) : undefined;

function toJson({ bands, sti }: Room) {
  return {
    bands: bands.map(({ frequency, values }) => ({
      frequency,
      ...Object.fromEntries(ROOM_PARAMETERS.map((name) => [name, roundReading(values[name])])),
    })),
    sti: roundReading(sti),
  };
}

function toCsv(rooms: readonly Room[]): string {
  const rows = rooms.flatMap(({ bands, sti }, index) =>
    bands.map(({ frequency, values }) =>
      [frequency, index + 1, ...ROOM_PARAMETERS.map((name) => values[name]), sti].map(
        (value) => roundReading(value) ?? "",
      ),
    ),
  );
  return csvOf("Frequency (Hz)", ["Channel", ...ROOM_PARAMETERS.map((name) => ROOM_COLUMNS[name].title), "STI"], rows);
}

function toTable({ bands, sti }: Room): string {
  const row = (cells: readonly string[]) => cells.map((cell) => cell.padStart(10)).join("");
  return [
    row(["Band", ...ROOM_PARAMETERS.map((name) => ROOM_COLUMNS[name].title)]),
    ...bands.map(({ frequency, values }) =>
      row([`${nominalCentre(frequency)} Hz`, ...ROOM_PARAMETERS.map((name) => formatRoomValue(name, values[name]))]),
    ),
    `STI ${typeof sti === "number" ? sti.toFixed(2) : "–"}`,
  ].join("\n");
}
