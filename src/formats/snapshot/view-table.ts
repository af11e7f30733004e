import type { MeasurementView } from "../../measure/views/view.ts";
import { csvOf } from "./tables.ts";

/** A column for each trace. A cell is empty where there is no reading. */
export function viewCsv({ xQuantity: across, x, unit, traces }: MeasurementView): string {
  const cell = (value: number, digits: number) => (Number.isNaN(value) ? "" : Number(value.toPrecision(digits)));
  return csvOf(
    across === "time" ? "Time (s)" : "Frequency (Hz)",
    traces.map(({ name }) => `${name} (${unit})`),
    Array.from(x, (place, row) => [cell(place, 10), ...traces.map(({ y }) => cell(y[row], 7))]),
  );
}
