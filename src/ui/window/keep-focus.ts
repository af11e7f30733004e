const CONTROLS = "button:enabled, select:enabled, input:enabled, summary";

/** If the focused control is removed or disabled, this moves the focus to the nearest remaining control. */
export function keepFocus(): void {
  let path: HTMLElement[] = [];
  const isLost = () => path.length > 0 && !(path[0].isConnected && path[0].matches(CONTROLS));
  addEventListener("focusin", (event) => {
    const isControl = event.target instanceof HTMLElement && event.target.matches(CONTROLS);
    path = isControl ? event.composedPath().filter((each) => each instanceof HTMLElement) : [];
  });
  // A control may fire this event just before it is removed, so the check waits for a microtask.
  addEventListener("focusout", ({ target }) =>
    queueMicrotask(() => {
      if (target === path[0] && !isLost() && document.activeElement !== target) path = [];
    }),
  );
  new MutationObserver(() => {
    if (!isLost()) return;
    const near = path.find((each) => each.isConnected && each.querySelector(CONTROLS));
    const tab = near?.matches("main") ? document.querySelector<HTMLElement>("[aria-selected=true]") : undefined;
    (tab ?? near?.querySelector<HTMLElement>(CONTROLS))?.focus({ preventScroll: true });
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["disabled"] });
}
