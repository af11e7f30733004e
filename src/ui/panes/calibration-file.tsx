import { Button } from "../controls/controls.tsx";
import { useValue } from "../controls/hooks.ts";
import { pickFiles } from "../state/files.ts";
import type { SharedState } from "../state/shared-state.ts";

export function CalibrationFile({ calibration: state }: Pick<SharedState, "calibration">) {
  const { calibration } = useValue(state.corrections$);
  const source = useValue(state.source$);
  if (source === undefined) return null;
  return (
    <>
      <h3>Calibration of {source.name}</h3>
      {source.name === source.defaultName && (
        <p class="warning">
          The browser does not say which microphone is the default. Choose yours by name in the list of sources, or its
          calibration will apply to the next default too.
        </p>
      )}
      <div class="row">
        <Button label="Load its response…" onClick={() => pickFiles("", (file) => state.load(file))} />
        {calibration && <Button label="Remove" onClick={() => state.change({ calibration: undefined })} />}
      </div>
      {calibration && (
        <p class="muted">
          {calibration.name} is subtracted.
          {calibration.sensitivity && ` It states a sensitivity of ${calibration.sensitivity}, which is not used.`}
        </p>
      )}
    </>
  );
}
