import { messageOf } from "../../input-error.ts";
import type { MeasurementView } from "../../measure/views/measurement.ts";
import type { App } from "../app.ts";
import { StrongestPeak } from "../window/headline.tsx";

export function viewOrReason(make: () => MeasurementView): MeasurementView | string {
  try {
    return make();
  } catch (error) {
    return messageOf(error);
  }
}

export function NoView({ app, reason }: { app: App; reason: string }) {
  return (
    <div class="no-view">
      <p class="muted" role="status">
        {reason}
      </p>
      <StrongestPeak app={app} hidden />
    </div>
  );
}
