import { formatChannelCount, formatCount, formatDuration, formatRate, formatRounded } from "../../formats/readouts.ts";
import type { App } from "../app.ts";
import { useReadout, useValue } from "../hooks.ts";

export function StatusLine({ app }: { app: App }) {
  const status = useValue(app.engine.status$);
  const spectrum = useReadout(app.spectra$)?.input;
  const clipped = useReadout(app.meters$).reduce((sum, meter) => sum + meter.clipped, 0);
  const { averaging, averagingSeconds } = useValue(app.settings.all$);
  const monitoring = useValue(app.engine.monitor$);
  if (!("source" in status)) return <footer class="status-line">No input</footer>;

  const { source, dropped, channelsEqual } = status;
  const { sampleRate } = source.context;
  const { size } = spectrum?.settings ?? app.settings.value;
  const average = {
    off: "no average",
    exponential: `${formatDuration(averagingSeconds)} average`,
    cumulative: `mean of ${formatCount(spectrum?.frameCount ?? 0, "frame")}`,
  }[averaging];
  return (
    <footer class="status-line">
      {source.kind === "microphone" && <span>{source.name}</span>}
      <span>
        {formatRate(sampleRate)} {formatChannelCount(source.channelCount)}
        {channelsEqual && ", both channels equal"}
      </span>
      <span>{formatRounded(sampleRate / size)} Hz per bin</span>
      <span>{formatDuration(size / sampleRate)} window</span>
      <span>{average}</span>
      {dropped > 0 ? (
        <span class="warning">{formatCount(dropped, "sample")} dropped</span>
      ) : (
        <span>nothing dropped</span>
      )}
      {clipped > 0 ? <span class="danger">{formatCount(clipped, "sample")} clipped</span> : <span>no clipping</span>}
      {monitoring && source.kind !== "file" && <span class="warning">monitoring</span>}
      {source.caveats.map((caveat) => (
        <span key={caveat} class="warning">
          {caveat}
        </span>
      ))}
    </footer>
  );
}
