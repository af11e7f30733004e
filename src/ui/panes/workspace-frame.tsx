import type { ComponentChildren } from "preact";
import type { App } from "../window/app.ts";
import { Meters } from "./meters.tsx";
import { MessageList } from "./notices.tsx";

/** What every workspace has: its own row of controls, its plot, and its panel. */
interface WorkspaceProps {
  app: App;
  tools: ComponentChildren;
  panel?: ComponentChildren;
  children: ComponentChildren;
}

export function WorkspaceFrame({ app, tools, panel, children }: WorkspaceProps) {
  return (
    <div class="workspace" role="tabpanel" aria-labelledby={`tab-${app.settings.workspace}`}>
      <div class="tools">{tools}</div>
      <div class="stage">
        {children}
        <MessageList app={app} />
      </div>
      <Meters app={app} />
      {panel && (
        <section class="panel" aria-label="Controls">
          {panel}
        </section>
      )}
    </div>
  );
}
