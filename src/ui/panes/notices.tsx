/** The notices that the window shows when there is nothing to draw, or when something went wrong. */

import { useEffect, useState } from "preact/hooks";
import { SYSTEM_AUDIO } from "../../formats/devices.ts";
import type { SourceChoice } from "../../live/audio-system.ts";
import { isVirtualOutput } from "../../live/engine.ts";
import type { InputStatus } from "../../live/input-status.ts";
import { microphonePermissionHint } from "../../web-audio/devices.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { Button, CloseButton } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

/** A source that opens quickly should not flash a notice. */
const NOTICE_DELAY_MS = 1000;

const FAULT_TITLES = {
  denied: "The microphone is blocked",
  absent: "No microphone",
  unplugged: "The input is gone",
  crashed: "The analysis stopped",
  failed: "The input stopped",
};

function noticeFor(status: InputStatus, choice: SourceChoice): [title: string, text: string] | undefined {
  if (status.state === "failed") return [FAULT_TITLES[status.fault.reason], status.fault.message];
  if (status.state === "blocked") return ["Click to start", "The browser runs sound only after a click or a key."];
  if (choice.kind === "device" && status.state === "silent")
    return isVirtualOutput(choice)
      ? [
          "Nothing is playing",
          "Play something. If it does not appear here, choose the output “Earglass” in your player or the sound settings.",
        ]
      : choice.id === SYSTEM_AUDIO
        ? ["Nothing is playing", "Whatever plays on the default output appears here."]
        : ["The input sends only zeros", "It may be muted, or nothing may be playing on it."];
  if (choice.kind !== "microphone") return undefined;
  if (status.state === "opening") return ["Waiting for the microphone", "If you are asked, allow Earglass to use it."];
  if (status.state !== "silent") return undefined;
  return [
    "The microphone sends only zeros",
    `It may be muted, or the system may be keeping it from Earglass. Check its switch and the system's sound and privacy settings, or choose another source.${microphonePermissionHint()}`,
  ];
}

type InputNoticeProps = Pick<SharedState, "settings" | "engine" | "view"> & { brief?: boolean };

/** Explains why there is no input. It takes only one line if it is `brief`, or if it would cover snapshots. */
export function InputNotice({ settings, engine, view, brief }: InputNoticeProps) {
  const status = useValue(engine.status$);
  const frozen = useValue(view.frozen$);
  const [waited, setWaited] = useState<string>();
  useEffect(() => {
    setWaited(undefined);
    const timer = setTimeout(setWaited, NOTICE_DELAY_MS, status.state);
    return () => clearTimeout(timer);
  }, [status.state]);

  const { overlays } = useValue(settings.all$);
  const notice = noticeFor(status, engine.choice$.value);
  if (notice === undefined || frozen || (status.state !== "failed" && waited !== status.state)) return null;
  if (brief || overlays.length > 0)
    return (
      <p class="caution" role="alert">
        {notice.join(". ")}
      </p>
    );
  return (
    <div class="notice" role="alert">
      <h2>{notice[0]}</h2>
      <p>{notice[1]}</p>
      {status.state !== "blocked" && (
        <div class="row">
          <CommandButton name="tone" />
          <CommandButton name="pink" />
          <CommandButton name="open" />
          {status.state === "failed" && <Button label="Try again" variant="primary" onClick={() => engine.retry()} />}
        </div>
      )}
    </div>
  );
}

export function MessageList({ messages }: Pick<SharedState, "messages">) {
  return (
    <div class="messages">
      {useValue(messages.shown$).map(({ text, topic, isError, actions = [] }) => (
        <div key={topic} class="message" role={isError ? "alert" : "status"}>
          <span>{text}</span>
          {actions.map((action) => (
            <Button
              key={action.label}
              label={action.label}
              onClick={() => {
                messages.dismiss(topic);
                action.run();
              }}
            />
          ))}
          <CloseButton label="Dismiss" onClick={() => messages.dismiss(topic)} />
        </div>
      ))}
    </div>
  );
}
