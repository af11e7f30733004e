/** The input fields for a pass filter and for an equalizer. */

import { formatCount } from "../../charts/readouts.ts";
import { BAND_TYPES, type EqBand } from "../../dsp/biquad.ts";
import { defaultChannelNames } from "../../dsp/channels.ts";
import { DEFAULT_ATTENUATION_DB, defaultTransitionHz } from "../../filter/design/pass.ts";
import {
  BAND_LIMITS,
  type Equalizer,
  type FilterChain,
  GAIN_DB,
  hasGain,
  MAX_BANDS,
  type PassFilter,
} from "../../filter/filter.ts";
import { RANGES } from "../../option-ranges.ts";
import { Button, CloseButton, NumberInput, Select } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { chainOf, type FilterState } from "./filter-state.ts";

const Q_STEP_FACTOR = 1.1;
const BAND_CHOICES = BAND_TYPES.map(
  (type) => [type, type[0].toUpperCase() + type.slice(1).replace("-s", " s")] as const,
);

type PassFieldsProps = { filter: FilterState; shape: PassFilter; sampleRate: number };

export function PassFields({ filter, shape, sampleRate }: PassFieldsProps) {
  const change = (changes: Partial<PassFilter>) => filter.reshape("pass", () => changes);
  const labels = shape.edgesHz.length === 1 ? ["Cut-off"] : ["Lower edge", "Upper edge"];
  return (
    <>
      {labels.map((label, index) => (
        <NumberInput
          key={label}
          caption={label}
          {...BAND_LIMITS.frequencyHz}
          unit="Hz"
          value={shape.edgesHz[index]}
          onChange={(hz) => change({ edgesHz: shape.edgesHz.with(index, hz) })}
        />
      ))}
      <NumberInput
        caption="Transition"
        min={0.1}
        max={sampleRate / 2}
        unit="Hz"
        value={shape.transitionHz}
        automatic={defaultTransitionHz(shape, sampleRate)}
        onChange={(transitionHz) => change({ transitionHz })}
        onClear={() => change({ transitionHz: undefined })}
      />
      <NumberInput
        caption="Attenuation"
        {...RANGES.attenuation}
        value={shape.attenuationDb ?? DEFAULT_ATTENUATION_DB}
        onChange={(attenuationDb) => change({ attenuationDb })}
      />
    </>
  );
}

/** The six cells of one band in the table of bands. */
function BandRow({ filter, band, index }: { filter: FilterState; band: EqBand; index: number }) {
  const name = `Band ${index + 1}`;
  const remove = () => filter.editChain(({ bands }) => ({ bands: bands.toSpliced(index, 1) }));
  const field = (key: keyof typeof BAND_LIMITS, label: string) => ({
    ...BAND_LIMITS[key],
    label: `${name} ${label}`,
    value: band[key],
    onChange: (value: number) => filter.editBand(index, { [key]: value }),
  });
  return (
    <>
      <span class="muted">{index + 1}</span>
      <Select
        label={`${name} type`}
        value={band.type}
        choices={BAND_CHOICES.filter(([type]) => type !== "linkwitz transform" || band.pole)}
        onChange={(type) => filter.editBand(index, { type, gainDb: hasGain({ type }) ? band.gainDb : 0 })}
      />
      <NumberInput {...field("frequencyHz", "frequency")} quantity="Hz" />
      {hasGain(band) ? <NumberInput {...field("gainDb", "gain")} quantity="dB" /> : <span />}
      <NumberInput {...field("q", "Q")} quantity="number" stepFactor={Q_STEP_FACTOR} />
      <CloseButton label={`Remove band ${index + 1}`} onClick={remove} />
    </>
  );
}

export function EqualizerFields({ filter, shape }: { filter: FilterState; shape: Equalizer }) {
  const change = (changes: Partial<FilterChain>) => filter.editChain(() => changes);
  const drawing = useValue(filter.drawing$);
  const channel = useValue(filter.channel$);
  const { bands, curve, gainDb = 0, delayMs = 0, delaySamples, impulses } = chainOf(shape, channel);
  const sides = defaultChannelNames(shape.perChannel?.length ?? 2).map(
    (name, index) => [index, `${name} only`] as const,
  );
  return (
    <>
      <Select<number | undefined>
        caption="Edit"
        value={channel}
        choices={[[undefined, "Both, linked"], ...sides]}
        onChange={(chosen) => filter.channel$.next(chosen)}
      />
      {channel !== undefined && (
        <NumberInput
          caption="Channel gain"
          {...GAIN_DB}
          unit="dB"
          value={gainDb}
          onChange={(db) => change({ gainDb: db })}
        />
      )}
      {(channel !== undefined || delayMs > 0) && (
        <NumberInput
          caption="Delay"
          {...RANGES.channelDelay}
          value={delayMs}
          onChange={(ms) => change({ delayMs: ms })}
        />
      )}
      {delaySamples !== undefined && <p class="muted">With a delay of {formatCount(delaySamples, "sample")}.</p>}
      {impulses && <p class="muted">With {formatCount(impulses.length, "impulse response")} in series.</p>}
      {bands.length > 0 && (
        <div class="bands">
          {["", "Type", "Hz", "dB", "Q", ""].map((title, column) => (
            <span key={column} class="muted">
              {title}
            </span>
          ))}
          {bands.map((band, index) => (
            <BandRow key={index} filter={filter} band={band} index={index} />
          ))}
        </div>
      )}
      <div class="row">
        <Button
          label="Add band"
          disabled={bands.length >= MAX_BANDS}
          title="Or double-click the plot"
          onClick={() => filter.addBand(400, 0)}
        />
        <Button
          label="Draw"
          title="Drag on the plot to draw a curve"
          pressed={drawing}
          onClick={() => filter.drawing$.next(!drawing)}
        />
        {curve && <Button label="Clear curve" onClick={() => change({ curve: undefined })} />}
      </div>
    </>
  );
}
