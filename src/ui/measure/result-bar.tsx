import { describeDrift } from "../../charts/describe-snapshot.ts";
import { formatCount, formatNumber } from "../../charts/readouts.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import type { Measurement } from "../../measure/measurement.ts";
import { Button, Checkbox, CloseButton, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { download } from "../state/files.ts";
import type { ListedMeasurement } from "./measurement-list.ts";
import type { MeasureProps } from "./props.ts";

/** A sweep's raw delay depends on when its recording started, so the delay after the timing reference is given. */
function describeTiming(measurement: Measurement): string | undefined {
  const { delaySeconds, timingReferenceSeconds, polarity } = measurement;
  if (delaySeconds === undefined) return undefined;
  const delay = formatNumber(1000 * (delaySeconds - (timingReferenceSeconds ?? 0)), 2);
  return [
    `${delay} ms ${timingReferenceSeconds === undefined ? "of delay" : "after the timing marks"}`,
    ...(polarity ? [polarity === -1 ? "inverted" : "positive"] : []),
    `drift: ${describeDrift(measurement).split(/[.,] /)[0]}`,
  ].join(" · ");
}

/** Lists the measurements below the plot, with the chosen one's figures and what can be done with it. */
export function ResultBar({ correcting, chosen }: Pick<MeasureProps, "correcting"> & { chosen: Measurement }) {
  const { list } = correcting;
  const { measurements, verifications, gateNote, gateFailed } = useValue(correcting.session$);
  const entries = useValue(list.entries$);
  const { name, impulse } = chosen;
  const counted = [...measurements, ...verifications.map(({ measurement }) => measurement)];
  // A warning stays on screen for as long as its measurement is in use.
  const warnings = [...new Set([...counted, chosen])]
    .filter((each) => each.warnings.length > 0)
    .map((each) => `${entries.length > 1 ? `${each.name}: ` : ""}${each.warnings.join(" ")}`)
    .concat(gateFailed && gateNote ? gateNote : []);
  const labelOf = ({ measurement }: ListedMeasurement) =>
    `${measurement.name}${counted.includes(measurement) ? "" : " (set aside)"}`;
  const unsavedCount = list.unsaved.length;
  return (
    <div class="result">
      {warnings.length > 0 && <p class="warning">{warnings.join(" ")}</p>}
      <div class="row">
        <Select
          label="Measurement"
          value={chosen}
          choices={entries.map((each) => [each.measurement, labelOf(each)])}
          onChange={(each) => list.chosen$.next(each)}
        />
        {list.entryOf(chosen)?.kind !== "verification" && (
          <Checkbox label="Use" checked={measurements.includes(chosen)} onChange={(on) => list.setInUse(chosen, on)} />
        )}
        <CloseButton label="Remove this measurement" onClick={() => list.remove(chosen)} />
        <Button label="Keep as snapshot" onClick={() => list.keep(chosen)} />
        {impulse && (
          <Button
            label="Save impulse"
            title="The impulse response, as WAV"
            onClick={() => download(`${name} impulse.wav`, encodeWav([impulse.samples], impulse.sampleRate))}
          />
        )}
      </div>
      <span class="muted" title={`Clock drift: ${describeDrift(chosen)}`}>
        {describeTiming(chosen)}
      </span>
      {unsavedCount > 0 && (
        <span class="warning">
          {formatCount(unsavedCount, "unsaved measurement")} will be lost when the window closes.
          {(unsavedCount > 1 || list.entryOf(chosen)?.saved) && (
            <Button
              label="Keep all"
              title="Keep each unsaved measurement as a snapshot"
              onClick={() => list.keepAll()}
            />
          )}
        </span>
      )}
    </div>
  );
}
