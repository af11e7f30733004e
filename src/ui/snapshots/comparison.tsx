import type { Settings } from "../../formats/settings.ts";
import { CHOICES, RANGES } from "../../option-ranges.ts";
import { SettingNumber } from "../controls/bound-controls.tsx";
import { Checkbox, type Choices, Select } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import type { SnapshotsProps } from "./props.ts";
import { verdictOn } from "./verdict.ts";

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
        value={reference?.id ?? ""}
        choices={[["", "None"], ...named]}
        onChange={(referenceId) => settings.changeGroup("comparison", { referenceId })}
      />
      {reference && (
        <>
          <Select
            caption="Compared with it"
            value={compared?.id ?? ""}
            choices={[["", "The live input"], ...named]}
            onChange={(comparedId) => settings.changeGroup("comparison", { comparedId })}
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
          <SettingNumber {...group} name="toleranceDb" label="Tolerance" {...RANGES.tolerance} />
          <Select caption="Judged in" value={bands} choices={DETAIL_CHOICES} onChange={judgeIn} />
          <SettingNumber {...group} name="fromHz" label="From" {...RANGES.frequency} max={toHz - 1} />
          <SettingNumber {...group} name="toHz" label="To" {...RANGES.frequency} min={fromHz + 1} />
        </>
      )}
    </div>
  );
}

export function VerdictBar({ settings, view, library }: Pick<SnapshotsProps, "settings" | "view" | "library">) {
  const live = { spectra: useReadout(view.spectra$), isStale: useValue(view.mode$) === "stale" };
  const verdict = verdictOn(useValue(library.compared$), useValue(settings.all$), live);
  if (!verdict) return null;
  const { passes, details } = verdict;
  return (
    <output
      class="verdict-bar"
      aria-label="Verdict"
      title="Levels more than 120 dB below the strongest one count as equal"
      aria-live="off"
      data-passes={passes === undefined ? undefined : `${passes}`}
    >
      {passes !== undefined && <b>{passes ? "Pass" : "Fail"}</b>} {details}
    </output>
  );
}
