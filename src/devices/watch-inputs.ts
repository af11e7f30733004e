import { concatMap, distinctUntilChanged, Observable } from "rxjs";
import { deepEqual } from "../dsp/deep-equal.ts";
import type { InputLabels } from "../formats/devices.ts";
import type { AudioBackend } from "./backend.ts";
import { openBackend } from "./open-backend.ts";

/** Emits the sound server's inputs, at once and whenever they or the default change. Fails if there is no server. */
export function watchInputs(open = openBackend): Observable<InputLabels> {
  return new Observable<AudioBackend>((changes) => {
    open().then(
      (backend) => {
        changes.add(() => void backend.close());
        backend.watch(() => changes.next(backend));
        changes.next(backend);
      },
      (error) => changes.error(error),
    );
  }).pipe(concatMap(labelsOf), distinctUntilChanged(deepEqual));
}

async function labelsOf(backend: AudioBackend): Promise<InputLabels> {
  const inputs = (await backend.listDevices()).filter(({ direction }) => direction === "input");
  // A browser that inherits this variable records that input in place of the server's default.
  const preferred = inputs.find(({ id }) => id === process.env.PULSE_SOURCE);
  return {
    all: inputs.map(({ label }) => label),
    default: (preferred ?? inputs.find((each) => each.isDefault))?.label,
  };
}
