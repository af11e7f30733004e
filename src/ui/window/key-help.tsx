import { useEffect, useRef } from "preact/hooks";
import { Button } from "../controls/controls.tsx";
import { follow } from "../controls/hooks.ts";
import type { App } from "./app.ts";
import { COMMANDS } from "./commands.ts";
import { keyLabel } from "./keyboard.ts";

export function KeyHelp({ app: { helpOpen$ } }: { app: App }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => follow(helpOpen$, (open) => dialog.current?.[open ? "showModal" : "close"]()), [helpOpen$]);
  const commands = Object.values(COMMANDS);
  const close = () => helpOpen$.next(false);
  return (
    <dialog ref={dialog} aria-label="Keyboard shortcuts" onClose={close}>
      <header>
        <h2>Keyboard shortcuts</h2>
        <Button label="Close" icon="close" look="quiet" onClick={close} />
      </header>
      <div class="keys">
        {[...new Set(commands.map(({ group }) => group))].map((title) => (
          <section key={title}>
            <h3>{title}</h3>
            {commands
              .filter(({ group }) => group === title)
              .map(({ label, key }) => (
                <div key={key}>
                  {label} <kbd>{keyLabel(key)}</kbd>
                </div>
              ))}
          </section>
        ))}
      </div>
      <p class="muted">
        On the plot: drag to pan, turn the wheel to zoom (with Shift, the level), click to leave a second cursor, and
        double-click to reset the zoom or, in Filter, to add a band.
      </p>
    </dialog>
  );
}
