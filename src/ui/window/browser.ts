/** Connects the window's state to the browser: the theme, the connection to the host, and the closing of the page. */

import { combineLatest, distinctUntilChanged, EMPTY, fromEvent, map, Observable, startWith, switchMap } from "rxjs";
import { soundServerLost } from "../../web-audio/devices.ts";
import { pictureDrawn$ } from "../controls/hooks.ts";
import { HOST_GONE, reportLeaving, reportSoundLost, watchHost } from "../state/host-client.ts";
import type { App } from "./app.ts";

const SOUND_LOST =
  "The browser has lost every sound device. If you opened this address yourself, restart the browser once the sound is back.";

export function connectBrowser(app: App): void {
  app.engine.frames$.subscribe(() => queueMicrotask(() => pictureDrawn$.next()));
  const { messages, settings, library, recording } = app;
  watchHost().subscribe((alive) => {
    if (!alive) return messages.error(HOST_GONE);
    messages.dismiss(HOST_GONE);
    library.retry();
  });
  soundServerLost().subscribe(() => {
    messages.info(SOUND_LOST, { ms: 4000 });
    reportSoundLost().catch(messages.error);
  });
  resolveTheme(settings.select(({ theme }) => theme)).subscribe((theme) => {
    document.documentElement.dataset.theme = theme;
  });
  recording.count$
    .pipe(
      map((count) => count !== undefined),
      distinctUntilChanged(),
      switchMap((on) => (on ? stayAwake() : EMPTY)),
    )
    .subscribe();
  // Another copy of Earglass, or the command line, may have added snapshots while the window was not in front.
  addEventListener("focus", () => library.refresh());
  // A field passes its text on when it loses the focus, which closing the window does not cause.
  for (const name of ["beforeunload", "pagehide"])
    addEventListener(name, () => document.activeElement instanceof HTMLInputElement && document.activeElement.blur());
  addEventListener("pagehide", () => {
    app.leaving$.next();
    reportLeaving();
  });
  addEventListener("beforeunload", (event) => {
    if (app.hasUnsavedWork) event.preventDefault();
  });
}

function resolveTheme(choice$: Observable<string>): Observable<string> {
  const prefersLight = matchMedia("(prefers-color-scheme: light)");
  return combineLatest([choice$, fromEvent(prefersLight, "change").pipe(startWith(undefined))]).pipe(
    map(([choice]) => (choice !== "system" ? choice : prefersLight.matches ? "light" : "dark")),
  );
}

/** Keeps the machine from sleeping, if the browser can. The desktop shell reads the page's title and does the same. */
function stayAwake(): Observable<never> {
  return new Observable(() => {
    const { title } = document;
    const lock = navigator.wakeLock?.request().catch(() => undefined);
    document.title = `${title} (recording)`;
    return () => {
      document.title = title;
      lock?.then((held) => held?.release());
    };
  });
}
