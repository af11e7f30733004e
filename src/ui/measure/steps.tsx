import type { ComponentChildren } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { formatCount } from "../../charts/readouts.ts";
import { channelKeyOf } from "../../formats/settings.ts";
import { RANGES } from "../../option-ranges.ts";
import { GroupSelect } from "../controls/bound-controls.tsx";
import { Button, type Choices, NumberInput, Select } from "../controls/controls.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { AUDIO_FILES, pickFiles } from "../state/files.ts";
import { adviceWhileMeasuring, levelAdvice, nextAmbientDb } from "./level-check.ts";
import type { Purpose } from "./measuring.ts";
import type { MeasureProps } from "./props.ts";
import { measuredIndex, playsOnSpeakers, type ReferenceKind } from "./signal-pair.ts";
import { monitorWarning, sourceRefusal } from "./source-check.ts";

/** The first three steps of the Measure workspace: setting up, checking the level, and measuring. */

const SPEAKER_CHOICES = [
  ["left", "Left speaker"],
  ["right", "Right speaker"],
  ["both", "Both speakers"],
] as const;

function referenceChoices(names: readonly string[]): Choices<ReferenceKind> {
  const inputs = names.length > 2 ? names : ["The left input", "The right input"];
  return [
    ["sweep", "A sweep"],
    ["generator", "Noise"],
    ["file", "A playing file"],
    ...inputs.map((name, index) => [channelKeyOf(index), name] as const),
    ["filter", "The filter's input"],
  ];
}

export function StepSection({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="step">
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function SetUpStep({
  settings,
  messages,
  engine,
  view,
  children,
}: Pick<MeasureProps, "settings" | "messages" | "engine" | "view"> & { children: ComponentChildren }) {
  const { reference } = useValue(settings.all$).measuring;
  const references = referenceChoices(useValue(view.source.channelNames$));
  const microphone = { kind: "microphone", label: settings.value.microphone } as const;
  const choose = (chosen: ReferenceKind) => {
    const choice = engine.choice$.value;
    settings.changeGroup("measuring", { reference: chosen });
    if (chosen === "file" && choice.kind === "file") view.source.choose({ ...microphone, playback: choice.file });
    else if (chosen !== "file" && choice.kind === "microphone" && choice.playback) view.source.choose(microphone);
  };
  const play = (file: File) =>
    view.source.playable(file).then((playback) => view.source.choose({ ...microphone, playback }), messages.error);
  return (
    <StepSection title="1. Set up">
      <Select caption="Reference" value={reference} choices={references} onChange={choose} />
      <div class="row">
        {reference === "sweep" && (
          <GroupSelect settings={settings} group="measuring" name="speaker" label="Speaker" choices={SPEAKER_CHOICES} />
        )}
        {reference === "file" && <Button label="Play a file…" onClick={() => pickFiles(AUDIO_FILES, play)} />}
        {children}
      </div>
    </StepSection>
  );
}

export function LevelStep({
  settings,
  engine,
  view,
  measuring,
}: Pick<MeasureProps, "settings" | "engine" | "view" | "measuring">) {
  const { routing, generator } = useValue(settings.all$);
  const { reference } = settings.value.measuring;
  const checking = useValue(measuring.checking$);
  const progress = useValue(measuring.progress$);
  const busy = progress !== undefined;
  const [choice, devices] = [useValue(engine.choice$), useValue(measuring.devices$)];
  const sourceProblem = playsOnSpeakers(reference)
    ? (sourceRefusal(choice) ?? monitorWarning(choice, devices))
    : undefined;
  const plays = reference === "sweep" || reference === "generator";
  const meter = useReadout(view.meters$)[measuredIndex(reference, choice.kind === "device" ? routing.inputs : [])];
  const ambientDb = useRef<number | undefined>(undefined);
  ambientDb.current = useMemo(() => nextAmbientDb(ambientDb.current, meter, checking || busy), [meter]);
  const [text, look] = busy
    ? [adviceWhileMeasuring(progress.reference), "muted"]
    : sourceProblem
      ? ["The source is not a microphone, so it cannot hear the speakers.", "warning"]
      : levelAdvice(meter, plays ? { playing: checking, ambientDb: ambientDb.current } : undefined);
  const { min, max } = RANGES.playbackLevel;
  const setLevel = (levelDb: number) =>
    settings.changeGroup("generator", { levelDb: Math.max(min, Math.min(max, levelDb)) });
  return (
    <StepSection title="2. Check the level">
      {plays && (
        <div class="row">
          <Button label="Quieter" icon="minus" onClick={() => setLevel(generator.levelDb - 3)} />
          <NumberInput label="Level" {...RANGES.playbackLevel} value={generator.levelDb} onChange={setLevel} />
          <Button label="Louder" icon="plus" onClick={() => setLevel(generator.levelDb + 3)} />
          <Button
            label="Noise"
            title="Play noise at this level"
            pressed={checking}
            disabled={busy}
            onClick={() => (checking ? measuring.cancel() : measuring.checkLevel())}
          />
        </div>
      )}
      <p class={look} title={sourceProblem}>
        {text}
      </p>
    </StepSection>
  );
}

/** The same button starts and stops a measurement, so that it keeps the keyboard focus. */
export function MeasureButton({
  measuring,
  label,
  purpose,
  primary,
}: Pick<MeasureProps, "measuring"> & { label: string; purpose: Purpose; primary?: boolean }) {
  const progress = useValue(measuring.progress$);
  const isOwn = progress?.purpose === purpose;
  return (
    <>
      <Button
        label={isOwn ? "Stop" : label}
        variant={primary && !isOwn ? "primary" : undefined}
        disabled={progress && !isOwn}
        onClick={() => (isOwn ? measuring.cancel() : measuring.measure(purpose))}
      />
      {isOwn && <progress aria-label={`${label}: progress`} value={progress.fraction} />}
    </>
  );
}

export function MeasureStep({
  settings,
  correcting,
  measuring,
}: Pick<MeasureProps, "settings" | "correcting" | "measuring">) {
  const { measurements } = useValue(correcting.session$);
  const { reference, speaker } = useValue(settings.all$).measuring;
  const countOf = (channel: number | undefined) =>
    measurements.filter((each) => each.speaker === channel && !each.fileChannel).length;
  const positions = countOf(reference === "sweep" ? { left: 0, right: 1, both: undefined }[speaker] : undefined);
  const describeCount = (name: string, count: number) =>
    `${name}: ${count > 0 ? formatCount(count, "position") : "not yet"}.`;
  return (
    <StepSection title="3. Measure">
      <div class="row">
        <MeasureButton measuring={measuring} label="Measure" purpose="replace" primary={positions === 0} />
        {positions > 0 && <MeasureButton measuring={measuring} label="Add position" purpose="add" />}
      </div>
      <p class="muted">
        {countOf(undefined) > 0 || reference !== "sweep"
          ? describeCount("Measured", countOf(undefined))
          : `${describeCount("Left", countOf(0))} ${describeCount("Right", countOf(1))}`}
      </p>
    </StepSection>
  );
}
