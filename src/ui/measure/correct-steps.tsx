import { designFilter } from "../../api/design-filter.ts";
import { formatRate } from "../../charts/readouts.ts";
import { encodeWav } from "../../formats/audio/wav-writer.ts";
import { writeCorrectionText } from "../../formats/filters/apo-writer.ts";
import { GroupSelect } from "../controls/bound-controls.tsx";
import { Button, type Choices, Menu } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { download } from "../state/files.ts";
import type { MeasureProps } from "./props.ts";
import { MeasureButton, StepSection } from "./steps.tsx";

/** The last two steps of the Measure workspace: designing the correction, and then hearing and verifying it. */

const EXPORT_RATES = [44100, 48000, 88200, 96000, 176400, 192000];
const KIND_CHOICES: Choices<number> = [
  [0, "FIR"],
  ...[3, 5, 8, 10, 15, 20, 32].map((count) => [count, `${count} bands`] as const),
];

export function CorrectStep({ settings, correcting }: Pick<MeasureProps, "settings" | "correcting">) {
  const { measurements, design, refusal, gate } = useValue(correcting.session$);
  const on = useValue(correcting.on$);
  const group = { settings, group: "correction" } as const;
  const worst = (key: "rmsErrorBeforeDb" | "rmsErrorPredictedDb") =>
    Math.max(...(design?.speakerCorrections ?? []).map(({ correction }) => correction[key])).toFixed(2);
  const toggle = () => {
    settings.changeGroup("measuring", { shown: "magnitude" });
    correcting.on$.next(!on);
  };
  return (
    <StepSection title="4. Correct">
      <div class="row">
        <Button
          label="Design"
          title="Design a correction"
          pressed={on}
          disabled={measurements.length === 0}
          onClick={toggle}
        />
        <GroupSelect {...group} name="parametric" label="Kind of correction" choices={KIND_CHOICES} />
      </div>
      <p class={refusal ? "danger" : "muted"} role="status">
        {refusal ??
          (design
            ? `${design.eachChannel ? "At worst, " : ""}${worst("rmsErrorBeforeDb")} to a predicted ${worst("rmsErrorPredictedDb")} dB RMS${gate ? ", gated" : ""}`
            : on && measurements.length > 0 && "Fitting the bands…")}
      </p>
    </StepSection>
  );
}

export function VerifyStep({
  settings,
  messages,
  filter,
  correcting,
  measuring,
}: Pick<MeasureProps, "settings" | "messages" | "filter" | "correcting" | "measuring">) {
  const { design, verifications } = useValue(correcting.session$);
  const [applied, running] = [useValue(correcting.applied$), useValue(filter.live.running$)];
  const correction = correcting.filter;
  const inUse =
    applied !== undefined &&
    applied.design === design &&
    applied.filter === running?.filter &&
    applied.filter.phase === correction?.phase;
  const save = (rate: number) => {
    if (!correction || !design) return;
    if (rate === 0) download("Correction.txt", writeCorrectionText(design.shape, correction.gainDb));
    else download(`Correction ${rate}.wav`, encodeWav(designFilter(correction, { sampleRate: rate }).channels, rate));
  };
  const apply = async () => {
    if ((await correcting.apply()) && settings.value.correction.parametric > 0)
      messages.info("The correction's bands can now be edited.", {
        action: { label: "Open the editor", run: () => settings.open("filter") },
      });
  };
  return (
    <StepSection title="5. Hear and verify">
      <div class="row">
        {inUse ? (
          <MeasureButton
            measuring={measuring}
            label="Measure again"
            purpose="verify"
            primary={verifications.length === 0}
          />
        ) : (
          <Button label="Use as filter" variant="primary" disabled={!design} onClick={apply} />
        )}
        {design && (
          <Menu
            label="Export"
            choices={[
              ...EXPORT_RATES.map((rate) => [rate, `WAV, ${formatRate(rate)}`] as const),
              [0, "Equalizer APO text"],
            ]}
            onChoose={(rate) => messages.attempt(() => save(rate))}
          />
        )}
      </div>
      {verifications.length > 0 && (
        <p>
          What remains:{" "}
          <output aria-label="Remaining deviation">
            <b>{verifications.map(({ deviationDb }) => deviationDb.toFixed(2)).join(" and ")} dB</b>
          </output>{" "}
          RMS.
        </p>
      )}
    </StepSection>
  );
}
