import { messageOf } from "../../input-error.ts";
import type { MeasurementView } from "../../measure/views/view.ts";
import { StrongestPeak } from "../panes/headline.tsx";
import type { MeasureProps } from "./props.ts";

export function viewOrReason(make: () => MeasurementView): MeasurementView | string {
  try {
    return make();
  } catch (error) {
    return messageOf(error);
  }
}

export function NoView({ view, reason }: Pick<MeasureProps, "view"> & { reason: string }) {
  return (
    <div class="no-view">
      <p class="muted" role="status">
        {reason}
      </p>
      <StrongestPeak view={view} hidden />
    </div>
  );
}
