import {
  BehaviorSubject,
  concatMap,
  distinctUntilChanged,
  map,
  merge,
  type Observable,
  sample,
  skip,
  throttleTime,
} from "rxjs";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { type Settings, type Workspace, workspaceOf } from "../../formats/settings.ts";
import { saveSettings } from "./host-client.ts";

export type BooleanSetting = { [Key in keyof Settings]: Settings[Key] extends boolean ? Key : never }[keyof Settings] &
  string;
export type SettingsGroup =
  "comparison" | "routing" | "recording" | "generator" | "measuring" | "correction" | "distortionBand";

const SAVE_EVERY_MS = 300;

/** The current settings. Each change is sent to the host, which stores them. */
export class SettingsState {
  readonly all$: BehaviorSubject<Settings>;

  /** `leaving$` emits when the page is closing. A change that has not been saved yet is then sent at once. */
  constructor(initial: Settings, leaving$: Observable<unknown>, onError: (error: unknown) => void) {
    this.all$ = new BehaviorSubject<Settings>({ ...initial, workspace: workspaceOf(initial) });
    const changes$ = this.all$.pipe(skip(1));
    merge(
      changes$.pipe(throttleTime(SAVE_EVERY_MS, undefined, { leading: true, trailing: true })),
      changes$.pipe(sample(leaving$)),
    )
      .pipe(concatMap((settings) => saveSettings(settings).catch(onError)))
      .subscribe();
  }

  get value(): Settings {
    return this.all$.value;
  }

  change(changes: Partial<Settings>): void {
    this.all$.next({ ...this.value, ...changes });
  }

  changeGroup<Name extends SettingsGroup>(name: Name, changes: Partial<Settings[Name]>): void {
    this.change({ [name]: { ...this.value[name], ...changes } });
  }

  get workspace(): Workspace {
    return workspaceOf(this.value);
  }

  open(workspace: Workspace, changes: Partial<Settings> = {}): void {
    this.change({ workspace, ...(this.value.view === "transfer" && { view: "spectrum" }), ...changes });
  }

  /** Emits a part of the settings, at once and whenever that part changes. */
  select<Part>(pick: (settings: Settings) => Part): Observable<Part> {
    return this.all$.pipe(map(pick), distinctUntilChanged(deepEqual));
  }
}
