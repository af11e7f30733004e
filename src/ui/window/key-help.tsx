import { useContext, useEffect, useRef } from "preact/hooks";
import { Commands, keyLabel } from "../controls/command-button.tsx";
import { CloseButton } from "../controls/controls.tsx";
import { subscribeTo } from "../controls/hooks.ts";
import type { App } from "./app.ts";

export function KeyHelp({ helpOpen$ }: Pick<App, "helpOpen$">) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => subscribeTo(helpOpen$, (open) => dialog.current?.[open ? "showModal" : "close"]()), [helpOpen$]);
  const commands = Object.values(useContext(Commands));
  const close = () => helpOpen$.next(false);
  return (
    <dialog ref={dialog} aria-label="Keyboard shortcuts" onClose={close}>
      <header>
        <h2>Keyboard shortcuts</h2>
        <CloseButton label="Close" onClick={close} />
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
