import { describeDropped } from "../../charts/describe-snapshot.ts";
import { formatChannelCount, formatCount, formatDuration, formatRate, formatRounded } from "../../charts/readouts.ts";
import { formatOfRole, type Losses } from "../../live/input.ts";
import { useReadout, useValue } from "../controls/hooks.ts";
import type { SharedState } from "../state/shared-state.ts";

const LONG_WAIT_SECONDS = 1.5;

export function StatusLine({ settings, engine, view }: Pick<SharedState, "settings" | "engine" | "view">) {
  const status = useValue(engine.status$);
  const { spectra, averaging: measuredAveraging } = useReadout(view.shown$);
  const spectrum = spectra?.input;
  const meters = useReadout(view.meters$);
  const clipped = meters.reduce((sum, meter) => sum + meter.clipped, 0);
  const clipping =
    clipped > 0
      ? `${formatCount(clipped, "sample")} clipped`
      : meters.some(({ over }) => over) && "over full scale between samples";
  const slow = spectrum?.channels.find(({ powerMismatch }) => powerMismatch?.cause === "slow")?.powerMismatch;
  const all = useValue(settings.all$);
  const averaging = measuredAveraging ?? { mode: all.averaging, seconds: all.averagingSeconds };
  const monitoring = useValue(engine.monitor$);

  const wait = useReadout(view.latest$).secondsToNextFft;
  const filterClips = spectra?.filtered?.channels.some(({ clippedSamples }) => clippedSamples > 0);
  if (!("source" in status))
    return (
      <footer class="status-line">
        <span>{status.state === "opening" ? "Opening the input…" : "No input"}</span>
      </footer>
    );

  const { source, losses, channelsEqual } = status;
  const { sampleRate, channelNames } = formatOfRole(source.input);
  const mixed = channelNames.length > formatOfRole(source.input, "filtered").channelNames.length;
  const { size } = spectrum?.settings ?? all;
  const average = {
    off: "no average",
    exponential: `${formatDuration(averaging.seconds)} average`,
    cumulative: `mean of ${formatCount(spectrum?.averages ?? 0, "frame")}`,
  }[averaging.mode];
  return (
    <footer class="status-line">
      {source.kind !== "file" && source.kind !== "signal" && <span>{source.name}</span>}
      <span>
        {formatRate(sampleRate)} {formatChannelCount(channelNames.length)}
        {mixed && ", filtered as stereo"}
        {channelsEqual && ", both channels equal"}
      </span>
      <span>{formatRounded(sampleRate / size)} Hz per bin</span>
      <span>{formatDuration(size / sampleRate)} window</span>
      <span>{average}</span>
      <LossCounts losses={losses} />
      <span class={clipping ? "danger" : ""}>{clipping || "no clipping"}</span>
      {slow && <span class="warning">sound below {formatRounded(slow.resolvedHz)} Hz needs a larger FFT</span>}
      {filterClips && <span class="danger">the filter's output is over full scale</span>}
      {wait > LONG_WAIT_SECONDS && status.state !== "paused" && (
        <span class="warning">next spectrum in {Math.ceil(wait)} s</span>
      )}

      {monitoring && source.kind !== "file" && <span class="warning">monitoring</span>}
      {source.caveats.map((caveat) => (
        <span key={caveat} class="warning">
          {caveat}
        </span>
      ))}
    </footer>
  );
}

function LossCounts({ losses }: { losses: Losses }) {
  const { droppedSamples, lossesUnknown, paddingSamples, restoredSamples } = losses;
  const repairs = [
    ...(restoredSamples > 0 ? [`${formatCount(restoredSamples, "sample")} put back`] : []),
    ...(paddingSamples > 0 ? [`${formatCount(paddingSamples, "added zero")} taken out`] : []),
  ];
  return (
    <>
      <output aria-label="Samples dropped" aria-live="off" class={droppedSamples > 0 || lossesUnknown ? "warning" : ""}>
        {describeDropped(losses)}
      </output>
      {repairs.length > 0 && (
        <span title="The browser discards samples or adds zeros to keep two clocks in step. Earglass undoes both, so the input's readings are of the unbroken signal.">
          {repairs.join(", ")}
        </span>
      )}
    </>
  );
}
