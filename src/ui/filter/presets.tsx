import { useCallback, useEffect, useState } from "preact/hooks";
import type { Filter } from "../../filter/filter.ts";
import type { Preset } from "../../formats/filters/preset.ts";
import { storeFilter } from "../../formats/filters/stored-filter.ts";
import { Button, TextInput } from "../controls/controls.tsx";
import { presets, saveImpulse } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { FilterProps } from "./props.ts";

/** Presets are filters that the user has saved under a name. */

export function usePresets(messages: Messages) {
  const [all, setAll] = useState<readonly Preset[]>([]);
  const refresh = useCallback(() => presets.list().then(setAll, messages.error), [messages]);
  useEffect(() => void refresh(), [refresh]);
  const stored = all.flatMap(({ id, filter }) => (filter ? [{ id, filter }] : []));
  return {
    stored: stored.sort((a, b) => a.filter.name.localeCompare(b.filter.name)),
    unreadable: all.filter(({ filter }) => !filter).map(({ id }) => id),
    refresh,
  };
}

export function PresetFields({
  messages,
  filter,
  requested,
  presetList,
}: Pick<FilterProps, "messages" | "filter"> & { requested: Filter; presetList: ReturnType<typeof usePresets> }) {
  const existing = presetList.stored.find(({ filter }) => filter.name === requested.name);
  /** Another window may have changed the presets, so the one that Undo restores is read just before the change. */
  const change = (name: string, work: (previous?: Preset) => Promise<string>) =>
    messages.attempt(async () => {
      const previous = (await presets.list()).find((preset) => preset.filter?.name === name);
      const outcome = await work(previous);
      await presetList.refresh();
      const stored = previous?.filter;
      const undo = stored && {
        label: "Undo",
        run: () => presets.save(stored).then(presetList.refresh, messages.error),
      };
      messages.info(`The preset ${name} was ${outcome}.`, { topic: `preset ${name}`, action: undo });
    });
  const save = () => {
    const current = filter.live.requested$.value ?? requested;
    change(current.name, async (previous) => {
      await presets.save(await storeFilter(current, saveImpulse));
      return previous ? "replaced" : "saved";
    });
  };
  return (
    <>
      <TextInput caption="Name" required value={requested.name} onChange={(name) => filter.edit({ name })} />
      <div class="row">
        <Button label="Save preset" onClick={save} />
        {existing && (
          <Button
            label="Delete preset"
            onClick={() => change(requested.name, () => presets.delete(existing.id).then(() => "deleted"))}
          />
        )}
      </div>
    </>
  );
}
