import { useCallback, useEffect, useState } from "preact/hooks";
import type { Filter } from "../../filter/filter.ts";
import type { Preset } from "../../formats/filters/preset.ts";
import { storeFilter } from "../../formats/filters/stored-filter.ts";
import { Button, Field, TextInput } from "../controls/controls.tsx";
import { presets, saveImpulse } from "../state/host-client.ts";
import type { Messages } from "../state/messages.ts";
import type { FilterProps } from "./props.ts";

/** The filter's name, and keeping it under that name. */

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
  wanted,
  kept,
}: Pick<FilterProps, "messages" | "filter"> & { wanted: Filter; kept: ReturnType<typeof usePresets> }) {
  const namesake = kept.stored.find(({ filter }) => filter.name === wanted.name);
  const change = (work: Promise<unknown>, text: string) => {
    const undo = namesake && {
      label: "Undo",
      run: () => presets.save(namesake.filter).then(kept.refresh, messages.error),
    };
    work.then(kept.refresh).then(() => messages.say(text, { topic: "preset", action: undo }), messages.error);
  };
  const save = () => {
    const current = filter.live.requested$.value ?? wanted;
    change(
      storeFilter(current, saveImpulse).then(presets.save),
      `The preset ${current.name} was ${namesake ? "replaced" : "saved"}.`,
    );
  };
  return (
    <>
      <Field label="Name">
        <TextInput value={wanted.name} onChange={(name) => name.trim() && filter.edit({ name: name.trim() })} />
      </Field>
      <div class="row">
        <Button label="Save preset" onClick={save} />
        {namesake && (
          <Button
            label="Delete preset"
            onClick={() => change(presets.delete(namesake.id), `The preset ${wanted.name} was deleted.`)}
          />
        )}
      </div>
    </>
  );
}
