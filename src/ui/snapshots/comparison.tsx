import { formatFrequency, formatSigned } from "../../charts/readouts.ts";
import type { Settings } from "../../formats/settings.ts";
import { CHOICES, RANGES } from "../../option-ranges.ts";
import { GroupNumber } from "../controls/bound-controls.tsx";
import { Checkbox, type Choices, Select } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { displayOf } from "../state/trace.ts";
import { judge } from "./overlays.ts";
import type { SnapshotsProps } from "./props.ts";
import { sidesOf } from "./scenes.ts";

/** The controls for the difference from a reference, and the verdict on whether it is within a tolerance. */

const DETAIL_CHOICES: Choices<Settings["comparison"]["bands"]> = [
  ...CHOICES.bandsPerOctave.map((parts) => [parts, `1/${parts} octave bands`] as const),
  [0, "Single bins"],
];

export function ComparisonSection({ settings, library }: Pick<SnapshotsProps, "settings" | "library">) {
  const { reference, compared } = useValue(library.compared$) ?? {};
  const { judged, bands, fromHz, toHz } = useValue(settings.all$).comparison;
  const named = useValue(library.overlays$).map(({ id, name }) => [id, name] as const);

  const group = { settings, group: "comparison" } as const;

  /** Turns the verdict on, and switches the plot to the bands or bins that are judged. */
  const judgeIn = (parts: typeof bands) => {
    settings.changeGroup("comparison", { judged: true, bands: parts });
    settings.change(parts === 0 ? { view: "spectrum", smoothing: 0 } : { view: "bands", bands: parts });
  };
  return (
    <div class="part">
      <Select
        caption="Reference"
        value={reference?.id}
        choices={[[undefined, "None"], ...named]}
        onChange={(id) => library.referenceId$.next(id)}
      />
      {reference && (
        <>
          <Select
            caption="Compared with it"
            value={compared?.id}
            choices={[[undefined, "The live input"], ...named]}
            onChange={(id) => library.comparedId$.next(id)}
          />
          <Checkbox
            label="Pass or fail"
            checked={judged}
            onChange={(on) => (on ? judgeIn(bands) : settings.changeGroup("comparison", { judged: false }))}
          />
        </>
      )}
      {reference && judged && (
        <>
          <GroupNumber {...group} name="toleranceDb" label="Tolerance" {...RANGES.tolerance} />
          <Select caption="Judged in" value={bands} choices={DETAIL_CHOICES} onChange={judgeIn} />
          <GroupNumber {...group} name="fromHz" label="From" {...RANGES.frequency} max={toHz - 1} />
          <GroupNumber {...group} name="toHz" label="To" {...RANGES.frequency} min={fromHz + 1} />
        </>
      )}
    </div>
  );
}

export function VerdictBar({ settings, view, library }: Pick<SnapshotsProps, "settings" | "view" | "library">) {
  const all = useValue(settings.all$);
  const { comparison } = all;
  const pair = useValue(library.compared$);
  const isStale = useValue(view.mode$) === "stale" && !pair?.compared;
  const spectra = useReadout(view.spectra$);
  const sides = comparison.judged && pair && sidesOf(pair, displayOf(all), spectra);
  if (!sides) return null;
  const result = isStale ? "The input has stopped." : judge(...sides, comparison);
  return (
    <output
      class="verdict-bar"
      aria-label="Verdict"
      title="Levels more than 120 dB below the strongest one count as equal"
      aria-live="off"
      data-passes={typeof result === "string" ? undefined : `${result.passes}`}
    >
      {typeof result === "string" ? (
        `No verdict. ${result}`
      ) : (
        <>
          <b>{result.passes ? "Pass" : "Fail"}</b> The worst difference is {formatSigned(result.db, 2)} dB{" "}
          {comparison.bands > 0 && `in the 1/${comparison.bands} octave `}at {formatFrequency(result.hz)}
          {result.channel && ` (${result.channel})`}. The tolerance is {comparison.toleranceDb} dB.
        </>
      )}
    </output>
  );
}
