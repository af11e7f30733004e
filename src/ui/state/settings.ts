import {
  BehaviorSubject,
  concatMap,
  distinctUntilChanged,
  map,
  type Observable,
  sample,
  skip,
  throttleTime,
} from "rxjs";
import { deepEqual } from "../../dsp/deep-equal.ts";
import { type Settings, type Workspace, workspaceOf } from "../../formats/settings.ts";
import { changedPaths, type SettingPath } from "../../formats/settings-changes.ts";
import { saveSettings } from "./host-client.ts";

export type BooleanSetting = { [Key in keyof Settings]: Settings[Key] extends boolean ? Key : never }[keyof Settings] &
  string;
export type SettingsGroup =
  "comparison" | "routing" | "recording" | "generator" | "measuring" | "correction" | "distortionBand";

const SAVE_EVERY_MS = 300;

/** The current settings. Each change is sent to the host, which stores it beside the changes of other windows. */
export class SettingsState {
  readonly all$: BehaviorSubject<Settings>;
  #lastSent: Settings;
  /** The changes that the host failed to store. They are sent again with the next one. */
  readonly #unsaved: SettingPath[] = [];

  /** `leaving$` emits when the page is closing. A change that has not been saved yet is then sent at once. */
  constructor(initial: Settings, leaving$: Observable<unknown>, onError: (error: unknown) => void) {
    this.all$ = new BehaviorSubject<Settings>({ ...initial, workspace: workspaceOf(initial) });
    this.#lastSent = initial;
    const changes$ = this.all$.pipe(skip(1));
    const save = () => this.#save().catch(onError);
    changes$
      .pipe(throttleTime(SAVE_EVERY_MS, undefined, { leading: true, trailing: true }), concatMap(save))
      .subscribe();
    changes$.pipe(sample(leaving$)).subscribe(save);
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

  async #save(): Promise<void> {
    const changed = [...this.#unsaved.splice(0), ...changedPaths(this.#lastSent, this.value)];
    this.#lastSent = this.value;
    if (changed.length === 0) return;
    await saveSettings(this.value, changed).catch((error) => {
      this.#unsaved.push(...new Map(changed.map((path) => [`${path}`, path])).values());
      throw error;
    });
  }
}
