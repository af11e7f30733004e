import { useState } from "preact/hooks";
import { formatCount } from "../../charts/readouts.ts";
import { titleOf } from "../../formats/snapshot/curves.ts";
import { Button, CloseButton } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { exportSnapshot } from "./exports.ts";
import { PAGE_LENGTH } from "./library.ts";
import type { SnapshotsProps } from "./props.ts";
import { type ListProps, SnapshotRow } from "./snapshot-row.tsx";

const MAX_UNSAVED_LISTED = 20;

export function SnapshotsSection(props: ListProps) {
  const { messages, library } = props;
  const listing = useValue(library.listing$);
  const query = useValue(library.query$);
  const [open, setOpen] = useState<string>();
  return (
    <div class="part">
      <Unsaved messages={messages} library={library} />

      <div class="row">
        <input
          type="search"
          aria-label="Search snapshots"
          placeholder="Search"
          value={query.search}
          onInput={({ currentTarget }) => library.query$.next({ search: currentTarget.value, limit: PAGE_LENGTH })}
        />
      </div>
      <ul class="snapshots" aria-label="Saved snapshots">
        {listing?.entries.map((entry) => (
          <SnapshotRow
            key={entry.id}
            {...props}
            entry={entry}
            open={open === entry.id}
            onToggle={() => setOpen(open === entry.id ? undefined : entry.id)}
          />
        ))}
      </ul>
      {listing?.entries.length === 0 && (
        <p class="muted">
          {query.search
            ? "No snapshot has that text in its name or its note."
            : "There are no snapshots yet. Snapshot (S) saves what the plot shows."}
        </p>
      )}
      {listing?.more && (
        <Button
          label="Show more"
          onClick={() => library.query$.next({ ...query, limit: query.limit + 4 * PAGE_LENGTH })}
        />
      )}
      {listing && <p class="muted">Snapshots are stored in {listing.folder}</p>}
    </div>
  );
}

function Unsaved({ messages, library }: Pick<SnapshotsProps, "messages" | "library">) {
  const unsaved = [...useValue(library.unsaved$)];
  if (unsaved.length === 0) return null;
  return (
    <div class="unsaved">
      <div class="row">
        <span class="danger grow">{formatCount(unsaved.length, "snapshot")} not saved</span>
        <Button label="Save again" variant="primary" onClick={() => library.retry()} />
      </div>
      {unsaved.slice(0, MAX_UNSAVED_LISTED).map(([id, snapshot]) => (
        <div key={id} class="row">
          <span class="grow">{titleOf(snapshot)}</span>
          <Button label="Export" onClick={() => exportSnapshot(snapshot, "json").catch(messages.error)} />
          <CloseButton label={`Discard ${titleOf(snapshot)}`} onClick={() => library.discard(id)} />
        </div>
      ))}
    </div>
  );
}
