import type { MeasurementView } from "../../measure/views/view.ts";
import { csvOf } from "./tables.ts";

/** Writes one column for each trace. A cell is empty if there is no reading. */
export function viewCsv({ xQuantity, x, unit, traces }: MeasurementView): string {
  const cell = (value: number, digits: number) => (Number.isNaN(value) ? "" : Number(value.toPrecision(digits)));
  return csvOf(
    xQuantity === "time" ? "Time (s)" : "Frequency (Hz)",
    traces.map(({ name }) => `${name} (${unit})`),
    Array.from(x, (value, row) => [cell(value, 10), ...traces.map(({ y }) => cell(y[row], 7))]),
  );
}
