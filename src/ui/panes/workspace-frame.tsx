import type { ComponentChildren } from "preact";
import type { SharedState } from "../state/shared-state.ts";
import { Meters } from "./meters.tsx";
import { MessageList } from "./notices.tsx";

/** The layout of every workspace: its row of controls, its plot, the level meters and its panel. */
interface WorkspaceFrameProps extends Pick<SharedState, "settings" | "messages" | "engine" | "view"> {
  tools: ComponentChildren;
  panel?: ComponentChildren;
  children: ComponentChildren;
}

export function WorkspaceFrame({ settings, messages, engine, view, tools, panel, children }: WorkspaceFrameProps) {
  return (
    <div class="workspace" role="tabpanel" aria-labelledby={`tab-${settings.workspace}`}>
      <div class="tools">{tools}</div>
      <div class="stage">
        {children}
        <MessageList messages={messages} />
      </div>
      <Meters engine={engine} view={view} />
      {panel && (
        <section class="panel" aria-label="Controls">
          {panel}
        </section>
      )}
    </div>
  );
}
