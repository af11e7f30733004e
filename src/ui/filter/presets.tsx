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
  const change = (work: Promise<unknown>, text: string) => {
    const undo = existing && {
      label: "Undo",
      run: () => presets.save(existing.filter).then(presetList.refresh, messages.error),
    };
    work.then(presetList.refresh).then(() => messages.info(text, { topic: "preset", action: undo }), messages.error);
  };
  const save = () => {
    const current = filter.live.requested$.value ?? requested;
    change(
      storeFilter(current, saveImpulse).then(presets.save),
      `The preset ${current.name} was ${existing ? "replaced" : "saved"}.`,
    );
  };
  return (
    <>
      <TextInput
        caption="Name"
        value={requested.name}
        onChange={(name) => name.trim() && filter.edit({ name: name.trim() })}
      />
      <div class="row">
        <Button label="Save preset" onClick={save} />
        {existing && (
          <Button
            label="Delete preset"
            onClick={() => change(presets.delete(existing.id), `The preset ${requested.name} was deleted.`)}
          />
        )}
      </div>
    </>
  );
}
