import { useContext } from "preact/hooks";
import { formatCount, formatDuration, formatSigned } from "../../charts/readouts.ts";
import { type Filter, GAIN_DB, phaseOf } from "../../filter/filter.ts";
import { restoreFilter } from "../../formats/filters/stored-filter.ts";
import type { DesignedFir } from "../../live/services/filter.ts";
import { RANGES } from "../../option-ranges.ts";
import { SettingCheckbox } from "../controls/bound-controls.tsx";
import { PHASE_CHOICES } from "../controls/choices.ts";
import { Commands } from "../controls/command-button.tsx";
import { Button, type Choices, NumberInput, openInsteadOfChoosing, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { loadImpulse } from "../state/host-client.ts";
import { EqualizerFields, PassFields } from "./filter-fields.tsx";
import type { FilterState } from "./filter-state.ts";
import { NEW_FILTERS } from "./new-filters.ts";
import { PresetFields, usePresets } from "./presets.tsx";
import type { FilterProps } from "./props.ts";

const LAYOUTS: Record<number, string> = { 1: "mono", 2: "stereo", 4: "true stereo" };
/** A smaller peak gain than this is only the ripple of the design. */
const CLIPS_ABOVE_DB = 0.01;

export function FilterSection({ settings, messages, filter }: Pick<FilterProps, "settings" | "messages" | "filter">) {
  const commands = useContext(Commands);
  const requested = useValue(filter.live.requested$);
  const fir = useValue(filter.live.running$)?.fir;
  const presetList = usePresets(messages);
  const choices: Choices<() => unknown> = [
    [noChange, requested?.name ?? "No filter"],
    ...(requested ? [[() => filter.replace(undefined), "No filter"] as const] : []),
    ...presetList.stored.map(
      ({ filter: stored }) =>
        [
          () => restoreFilter(stored, loadImpulse).then((each) => filter.replace(each), messages.error),
          `Preset: ${stored.name}`,
        ] as const,
    ),
    ...NEW_FILTERS.map(
      (each) => [() => filter.replace(each), `New ${each.name[0].toLowerCase()}${each.name.slice(1)}`] as const,
    ),
    [commands["load-filter"].run, "Load a file…"],
  ];
  return (
    <div class="part">
      <div class="row">
        <Select
          label="Filter"
          value={noChange}
          choices={choices}
          onChange={(choose) => choose()}
          onKeyDown={openInsteadOfChoosing}
        />
      </div>
      {presetList.unreadable.length > 0 && (
        <p class="warning">These presets are damaged, or from a newer Earglass: {presetList.unreadable.join(", ")}.</p>
      )}
      {requested ? (
        <>
          <DesignFields filter={filter} requested={requested} fir={fir} />
          <FilterSummary filter={filter} requested={requested} fir={fir} />
          <SettingCheckbox settings={settings} name="matchBypass" label="Match level in bypass" />
          <PresetFields messages={messages} filter={filter} requested={requested} presetList={presetList} />
        </>
      ) : (
        <p class="muted">Or drop an impulse response or EQ text on the window.</p>
      )}
    </div>
  );
}

const noChange = () => {};

type DetailsProps = { filter: FilterState; requested: Filter; fir?: DesignedFir };

function DesignFields({ filter, requested, fir }: DetailsProps) {
  const { shape } = requested;
  return (
    <>
      {shape.kind === "pass" && <PassFields filter={filter} shape={shape} sampleRate={fir?.sampleRate ?? 48000} />}
      {shape.kind === "equalizer" && <EqualizerFields filter={filter} shape={shape} />}
      <NumberInput
        caption="Gain"
        {...GAIN_DB}
        unit="dB"
        value={requested.gainDb}
        onChange={(gainDb) => filter.edit({ gainDb })}
      />
      {shape.kind !== "impulse" && (
        <>
          <Select
            caption="Phase"
            value={phaseOf(requested)}
            choices={PHASE_CHOICES}
            onChange={(phase) => filter.edit({ phase })}
          />
          <NumberInput
            caption="Taps"
            {...RANGES.taps}
            quantity="count"
            value={requested.taps}
            automatic={fir?.channels[0].length}
            onChange={(taps) => filter.edit({ taps })}
            onClear={() => filter.edit({ taps: undefined })}
          />
        </>
      )}
    </>
  );
}

function FilterSummary({ filter, requested: { shape }, fir }: DetailsProps) {
  const designing = useValue(filter.designing$);
  const running = useValue(filter.live.running$);
  if (!fir && (designing || !running)) return <p class="muted">Designing the filter…</p>;
  if (!fir) return <p class="warning">The filter is not running.</p>;
  const { channels, sampleRate, delaySamples, peakGainDb, leadingSilenceSamples, notes } = fir;
  const clips = peakGainDb > CLIPS_ABOVE_DB;
  return (
    <>
      <dl aria-busy={designing}>
        <dt>Length</dt>
        <dd>{designing ? "Designing…" : `${formatCount(channels[0].length, "tap")}, ${LAYOUTS[channels.length]}`}</dd>
        <dt>Delay</dt>
        <dd>{designing ? "…" : formatDuration(delaySamples / sampleRate)}</dd>
        <dt>Peak gain</dt>
        <dd class={clips && !designing ? "warning" : ""}>
          {designing ? "…" : `${formatSigned(peakGainDb, 2)} dB${clips ? ", can clip" : ""}`}
        </dd>
      </dl>
      {notes.map((note) => (
        <p key={note} class="muted">
          {note}
        </p>
      ))}
      <div class="row">
        <Button label="Normalise" title="Bring the peak gain to 0 dB" onClick={() => filter.normalise()} />
        {shape.kind === "impulse" && (
          <Button
            label="Trim silence"
            title="Remove the start of the response, up to where it first comes within 60 dB of its peak"
            pressed={shape.trimmed === true}
            disabled={!shape.trimmed && leadingSilenceSamples === 0}
            onClick={() => filter.reshape("impulse", ({ trimmed }) => ({ trimmed: !trimmed }))}
          />
        )}
        <Button label="Save WAV" onClick={() => filter.save("wav")} />
        <Button label="Save text" onClick={() => filter.save("txt")} />
      </div>
    </>
  );
}
