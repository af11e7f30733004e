import { formatCount } from "../../charts/readouts.ts";
import { RANGES } from "../../option-ranges.ts";
import { GroupSelect, SettingNumber } from "../controls/bound-controls.tsx";
import { CommandButton } from "../controls/command-button.tsx";
import { Button } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { SnapshotsProps } from "./props.ts";

const WHEN = [
  [false, "At intervals"],
  [true, "When a band is loud"],
] as const;

export function RecordingSection({ settings, recording }: Pick<SnapshotsProps, "settings" | "recording">) {
  const { triggered, fromHz, toHz } = useValue(settings.all$).recording;
  const count = useValue(recording.count$);
  const group = { settings, group: "recording" } as const;
  return (
    <>
      <fieldset disabled={count !== undefined}>
        <GroupSelect {...group} name="triggered" caption="Take one" choices={WHEN} />
        {triggered ? (
          <>
            <SettingNumber {...group} name="fromHz" label="Band from" {...RANGES.frequency} max={toHz - 1} />
            <SettingNumber {...group} name="toHz" label="Band to" {...RANGES.frequency} min={fromHz + 1} />
            <SettingNumber {...group} name="levelDb" label="Above" {...RANGES.triggerLevel} />
            <SettingNumber {...group} name="holdOffSeconds" label="Hold-off" {...RANGES.holdOff} />
          </>
        ) : (
          <SettingNumber {...group} name="everySeconds" label="Every" {...RANGES.liveInterval} />
        )}
      </fieldset>
      {count === undefined && (
        <div class="row">
          <CommandButton name="record" />
        </div>
      )}
    </>
  );
}

/** The button that stops a recording. It is outside the section, so that folding the section cannot hide it. */
export function RecordingProgress({ recording }: Pick<SnapshotsProps, "recording">) {
  const count = useValue(recording.count$);
  if (count === undefined) return null;
  return (
    <div class="part">
      <div class="row">
        <Button
          label="Stop recording"
          title="Stop recording (Shift+R)"
          variant="primary"
          onClick={() => recording.stop()}
        />
        <span class="muted">{formatCount(count, "snapshot")} so far</span>
      </div>
    </div>
  );
}
