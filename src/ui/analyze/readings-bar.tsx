/** The meters' readings for one channel of the input, which the view state chooses. */

import type { ComponentChildren } from "preact";
import { unitOf } from "../../analysis/corrections.ts";
import { formatClock, formatNumber } from "../../charts/readouts.ts";
import type { Settings } from "../../formats/settings.ts";
import { CommandButton } from "../controls/command-button.tsx";
import { useReadout, useValue } from "../controls/hooks.ts";
import { FROZEN_BEFORE, type ViewState } from "../state/view-state.ts";

interface ReadingGroupProps {
  title: string;
  /** The figures in dB, by their labels. */
  figures: Record<string, number | undefined>;
  /** The label of a figure that is only an upper bound. */
  bound?: string | false;
  /** Why figures are missing. It follows the remark under them, or replaces that if there is no figure at all. */
  reason?: string;
  children?: ComponentChildren;
}

function ReadingGroup({ title, figures, bound, reason, children }: ReadingGroupProps) {
  const hasFigure = Object.values(figures).some((db) => db !== undefined);
  return (
    <section class="reading-group" aria-label={title}>
      <h2>{title}</h2>
      <div class="figures">
        {Object.entries(figures).map(([name, db]) => (
          <span key={name}>
            <span class="muted">{name}</span>
            <output aria-label={name} aria-live="off">
              {db === undefined || db < -299 ? "–" : `${name === bound ? "< " : ""}${formatNumber(db, 1)}`}
            </output>
          </span>
        ))}
      </div>
      <p class="muted">
        {hasFigure || !reason ? children : null}
        {hasFigure && reason && ". "}
        {reason}
      </p>
    </section>
  );
}

const percent = (db: number) =>
  `${Number((100 * 10 ** (db / 20)).toPrecision(2)).toFixed(Math.max(0, Math.min(7, Math.ceil(-db / 20) - 1)))} %`;

export function ReadingsBar({ view, settings }: { view: ViewState; settings: Settings }) {
  const { readings, channelNames: names, settings: measuredWith } = useReadout(view.shown$);
  const { soundLevel, loudness, truePeak, distortion } = readings;
  const unit = unitOf("tone", measuredWith?.frame.corrections);
  const channel = useReadout(view.channel$);
  const whyAbsent = useValue(view.frozen$) ? FROZEN_BEFORE : "Waiting for the input.";
  const channelPrefix = names.length > 1 ? `${names[channel]} input, ` : "Input, ";
  const [level, loud, tone] = [soundLevel?.[channel]?.value, loudness?.value, distortion?.[channel]?.value];
  const highestPeak = truePeak && Math.max(...truePeak.map(({ value = -300 }) => value));
  return (
    <div
      class={`readings ${settings.largeReadings ? "large" : ""}`}
      style={{ "--rows": 2 * Number(settings.soundLevel) + Number(settings.loudness) + Number(settings.distortion) }}
    >
      <CommandButton name="large" icon={settings.largeReadings ? "shrink" : "grow"} variant="quiet" />
      {settings.soundLevel && (
        <ReadingGroup
          title="Sound level"
          figures={{
            Fast: level?.fast,
            Slow: level?.slow,
            Leq: level?.leq,
            "Fast maximum": level?.fastMax,
            L10: level?.l10,
            L50: level?.l50,
            L90: level?.l90,
            "C peak": level?.cPeak,
          }}
          reason={soundLevel ? soundLevel[channel]?.reason : whyAbsent}
        >
          {channelPrefix}
          {unit}, over {formatClock(level?.seconds ?? 0)}
        </ReadingGroup>
      )}
      {settings.loudness && (
        <ReadingGroup
          title="Loudness"
          figures={{
            Momentary: loud?.momentary,
            "Short-term": loud?.shortTerm,
            Integrated: loud?.integrated,
            Range: loud?.range,
            "True peak": highestPeak,
          }}
          reason={loudness ? loudness.reason : whyAbsent}
        >
          LUFS, LU and dBTP, of {names.length === 1 ? "one channel" : "all channels"} of the input
        </ReadingGroup>
      )}
      {settings.distortion && (
        <ReadingGroup
          title="Distortion"
          figures={{ THD: tone?.thd, "THD+N": tone?.thdn, SINAD: tone?.sinad, "Noise floor": tone?.noiseFloor }}
          bound={tone?.thdInNoise && "THD"}
          reason={distortion ? distortion[channel]?.reason : whyAbsent}
        >
          {tone &&
            `${channelPrefix}dB, the floor in dBFS. THD+N ${percent(tone.thdn)}, ${tone.fromHz} Hz to ${tone.toHz / 1000} kHz`}
        </ReadingGroup>
      )}
    </div>
  );
}
