import { from } from "rxjs";
import { flawsOf, methodOf } from "../../charts/describe-snapshot.ts";
import { formatClock, formatCount, formatRate } from "../../charts/readouts.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import type { Entry } from "../../formats/snapshot/listing.ts";
import { COLOUR_COUNT, type Summary } from "../../formats/snapshot/schema.ts";
import { RANGES } from "../../option-ranges.ts";
import { Button, Field, Menu, NumberInput, TextInput } from "../controls/controls.tsx";
import { useLoaded, useValue } from "../controls/hooks.ts";
import { snapshots as host } from "../state/host-client.ts";
import { EXPORTS, exportSnapshot } from "./exports.ts";
import { colourIndex, colourOf, overlayName } from "./overlays.ts";
import { placementOf } from "./placements.ts";
import { Preview } from "./preview.tsx";
import type { SnapshotsProps } from "./props.ts";
import { seriesFullSpectrogram } from "./series-spectrogram.ts";

export type ListProps = Pick<
  SnapshotsProps,
  "settings" | "messages" | "view" | "library" | "recording" | "openInMeasure"
>;

function dateOf({ time }: Summary): string {
  const date = new Date(time ?? Number.NaN);
  return Number.isNaN(date.getTime()) ? "" : date.toLocaleDateString(undefined, { month: "short", day: "numeric" });
}

interface RowProps extends ListProps {
  entry: Entry;
  open: boolean;
  onToggle(): void;
}

export function SnapshotRow(props: RowProps) {
  const { settings, library, entry, open, onToggle } = props;
  const { id, summary, count, fault } = entry;
  const shown = useValue(settings.all$).overlays.some((overlay) => overlay.id === id);
  if (summary === undefined) return <li class="warning">{fault}</li>;
  const name = titleOf(summary);
  const brief = summary.note || (summary.source !== name && summary.source);
  const choose = () => {
    if (!open) {
      library.show(entry);
      settings.change({ chosenOverlay: id });
    }
    onToggle();
  };
  return (
    <li>
      <div class="row">
        <input
          type="checkbox"
          aria-label={`Show ${name}`}
          checked={shown}
          onChange={() => (shown ? library.hide(id) : library.show(entry))}
        />
        <button
          type="button"
          class="quiet swatch-button"
          aria-label={`Next colour for ${name}`}
          title="Next colour"
          onClick={() => library.relabel(entry, { colour: (colourIndex(summary) + 1) % COLOUR_COUNT })}
        >
          <Preview id={entry.first} colour={colourOf(summary)} />
        </button>
        <button type="button" class="quiet title" aria-expanded={open} title={summary.note} onClick={choose}>
          <span>{name}</span>{" "}
          <span class="muted">{count === undefined ? dateOf(summary) : formatCount(count, "snapshot")}</span>
        </button>
      </div>
      {open ? <Details {...props} summary={summary} /> : brief && <div class="muted brief">{brief}</div>}
    </li>
  );
}

function Details({
  settings,
  messages,
  view,
  library,
  recording,
  openInMeasure,
  entry,
  summary,
}: RowProps & { summary: Summary }) {
  const { member, offsetDb } = placementOf(settings.value, entry.id, entry.first);
  const snapshot = useLoaded(() => host.read(member), messages.error, [member]);
  const loadMembers = async () => (entry.count === undefined ? [] : host.members(entry.id));
  const members = useLoaded(loadMembers, messages.error, [entry.id, entry.count]) ?? [];

  const when = snapshot?.time && new Date(snapshot.time).toLocaleString();
  const facts = snapshot && [
    when,
    snapshot.source,
    snapshot.sampleRate > 0 && formatRate(snapshot.sampleRate),
    ...methodOf(snapshot),
    ...flawsOf(snapshot),
  ];
  const step = (id: string) => library.show(entry, { member: id });
  const remove = async () => {
    if (view.fullSpectrogram$.value?.seriesId === entry.id) view.closeFullSpectrogram();
    await recording.finish(entry.id);
    await library.delete(entry);
  };
  return (
    <div class="details">
      <TextInput
        caption="Name"
        required
        value={titleOf(summary)}
        onChange={(name) => library.relabel(entry, { name })}
      />
      <TextInput caption="Note" value={summary.note ?? ""} onChange={(note) => library.relabel(entry, { note })} />
      <NumberInput
        caption="Draw higher by"
        {...RANGES.overlayOffset}
        value={offsetDb}
        onChange={(db) => library.show(entry, { offsetDb: db })}
      />
      {members.length > 0 && (
        <Field label={`At ${formatClock(snapshot?.series?.startSeconds ?? 0)}`}>
          <input
            type="range"
            aria-label="Step through the series"
            max={members.length - 1}
            value={members.indexOf(member)}
            style={{ "--share": `${(100 * members.indexOf(member)) / Math.max(1, members.length - 1)}%` }}
            onInput={({ currentTarget }) => step(members[currentTarget.valueAsNumber])}
          />
        </Field>
      )}
      <p class="muted">{facts?.filter(Boolean).join(", ")}</p>
      <div class="row">
        {members.length > 0 && (
          <Button
            label="Picture"
            title="Frequency over time"
            onClick={() => view.showFullSpectrogram(from(seriesFullSpectrogram(entry, step)))}
          />
        )}
        {snapshot && (
          <Menu
            label="Export"
            choices={EXPORTS}
            onChoose={(format) =>
              exportSnapshot({ ...snapshot, name: summary.name, note: summary.note }, format).catch(messages.error)
            }
          />
        )}
        {snapshot && (
          <Button
            label="Open in Measure"
            title="Examine or correct this snapshot. A spectrum is assumed to be a recording of pink noise."
            onClick={() => openInMeasure({ ...snapshot, name: overlayName(snapshot, titleOf(summary)) })}
          />
        )}
        <Button label="Delete" onClick={remove} />
      </div>
    </div>
  );
}
