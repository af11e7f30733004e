import { formatNumber, formatSigned } from "../../charts/readouts.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import type { Snapshot } from "../../formats/snapshot/schema.ts";
import { readSnapshotFile } from "../../formats/snapshot/snapshot-file.ts";
import { describeCorrection } from "../../measure/correction/correction.ts";
import type { SpeakerCorrection } from "../../measure/correction/speakers.ts";
import { RANGES } from "../../option-ranges.ts";
import { GroupSelect, SettingNumber } from "../controls/bound-controls.tsx";
import { FRACTION_CHOICES, PHASE_CHOICES } from "../controls/choices.ts";
import { type Choices, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { byteSourceOf, pickFiles } from "../state/files.ts";
import type { MeasureProps } from "./props.ts";

/** Shows the target, the limits of the correction, and a summary of the result. */
export function CorrectionSection({
  settings,
  messages,
  library,
  correcting,
}: Pick<MeasureProps, "settings" | "messages" | "library" | "correcting">) {
  const { design, gateNote } = useValue(correcting.session$);
  const target = useValue(correcting.target$);
  const { fromHz, toHz, parametric } = useValue(settings.all$).correction;
  const shown = useValue(library.overlays$).map(({ snapshot, name }): Snapshot => ({ ...snapshot, name }));
  const group = { settings, group: "correction" } as const;
  const targets: Choices<Snapshot | "file" | undefined> = [
    [undefined, "Flat"],
    ...[...(target ? [target] : []), ...shown].map((snapshot) => [snapshot, titleOf(snapshot)] as const),
    ["file", "From a file…"],
  ];
  const loadTarget = (file: File) =>
    readSnapshotFile(byteSourceOf(file), (note) => messages.info(note)).then(
      (snapshot) => correcting.target$.next(snapshot),
      messages.error,
    );
  const describeAlignment = ({ speakers: [{ channel }], gainDb, delaySeconds }: SpeakerCorrection) =>
    `${defaultChannelNames(2)[channel] ?? channel + 1}: ${formatSigned(gainDb, 1)} dB, ${delaySeconds === undefined ? "delay not known" : `${formatNumber(1000 * delaySeconds, 2)} ms later`}. `;
  return (
    <div class="part">
      <Select
        caption="Target"
        value={target}
        choices={targets}
        onChange={(chosen) => (chosen === "file" ? pickFiles("", loadTarget) : correcting.target$.next(chosen))}
      />
      <SettingNumber {...group} name="tilt" label="Target tilt" {...RANGES.tilt} />
      <SettingNumber {...group} name="bassDb" label="Bass shelf" {...RANGES.bassShelf} />
      <SettingNumber {...group} name="offsetDb" label="Move target" {...RANGES.targetOffset} />
      <SettingNumber {...group} name="fromHz" label="Correct from" {...RANGES.positiveFrequency} max={toHz} />
      <SettingNumber {...group} name="toHz" label="Correct to" {...RANGES.positiveFrequency} min={fromHz} />
      <SettingNumber {...group} name="maxBoostDb" label="Maximum boost" {...RANGES.maxBoost} />
      <GroupSelect {...group} name="smoothing" caption="Finest detail" choices={FRACTION_CHOICES} />
      {parametric === 0 && <GroupSelect {...group} name="phase" caption="Filter phase" choices={PHASE_CHOICES} />}
      {design && gateNote && <p class="muted">{gateNote}</p>}
      {design?.speakerCorrections.map((part, index) => (
        <p key={index} class="muted">
          {design.eachChannel && describeAlignment(part)}
          {describeCorrection(part.correction).slice(1).join(" ")}
        </p>
      ))}
    </div>
  );
}
