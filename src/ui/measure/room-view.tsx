import { useMemo, useState } from "preact/hooks";
import { catchError, defer, of, startWith } from "rxjs";
import { formatRoomValue, ROOM_COLUMNS, roomRemarks } from "../../charts/describe-room.ts";
import { messageOf } from "../../input-error.ts";
import { analyzeRoomInWorker } from "../../live/measure-live.ts";
import { type Measurement, requireImpulse } from "../../measure/measurement.ts";
import { nominalCentre, ROOM_PARAMETERS, type Room } from "../../measure/room/room.ts";
import { decayView } from "../../measure/views/over-time.ts";
import { Button } from "../controls/controls.tsx";
import { useLatest } from "../controls/hooks.ts";
import { NoView, viewOrReason } from "./no-view.tsx";
import type { MeasureProps } from "./props.ts";
import { ViewPlot } from "./view-plot.tsx";

/** Shows the room's parameters beside its decay curves and their fitted lines. */
export function RoomView({
  engine,
  view,
  measurement,
  perOctave,
}: Pick<MeasureProps, "engine" | "view"> & { measurement: Measurement; perOctave: 1 | 3 }) {
  const result$ = useMemo(
    () =>
      defer(() => analyzeRoomInWorker(engine.system, requireImpulse(measurement), perOctave)).pipe(
        catchError((error) => of(messageOf(error))),
        startWith("Calculating the room parameters…"),
      ),
    [engine, measurement, perOctave],
  );
  const room = useLatest<Room | string>(result$, "");
  const [chosen, setChosen] = useState<number>();
  const chart = useMemo(() => {
    if (typeof room === "string") return room;
    const one = room.bands.filter(({ frequency }) => frequency === chosen);
    return viewOrReason(() => decayView(one.length > 0 ? { ...room, bands: one } : room));
  }, [room, chosen]);
  if (typeof room === "string") return <NoView view={view} reason={room} />;
  return (
    <div class="room">
      <div class="decays">
        {typeof chart === "string" ? (
          <NoView view={view} reason={chart} />
        ) : (
          <ViewPlot view={view} chart={chart} note="with dashed fits" />
        )}
      </div>
      <section aria-label="Room parameters">
        <table>
          <thead>
            <tr>
              <th>Band</th>
              {ROOM_PARAMETERS.map((name) => (
                <th key={name}>{ROOM_COLUMNS[name].title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {room.bands.map(({ frequency, values, reasons }) => (
              <tr key={frequency}>
                <th>
                  <Button
                    label={`${nominalCentre(frequency)} Hz`}
                    title="Show its decay alone"
                    variant="quiet"
                    pressed={frequency === chosen}
                    onClick={() => setChosen(frequency === chosen ? undefined : frequency)}
                  />
                </th>
                {ROOM_PARAMETERS.map((name) => (
                  <td key={name} title={reasons[name]}>
                    {formatRoomValue(name, values[name])}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        <p>
          Speech transmission index{" "}
          <output aria-label="STI">{typeof room.sti === "number" ? room.sti.toFixed(2) : "–"}</output>
        </p>
        <p class="muted">{roomRemarks(room).join(" ")}</p>
      </section>
    </div>
  );
}
