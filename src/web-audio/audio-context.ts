import { ReplaySubject } from "rxjs";
import { crashError, type SourceError } from "../live/system.ts";

/** The context stays suspended until its nodes are connected, so that nothing is compiled while sound runs. */
export async function openContext(sampleRate?: number): Promise<AudioContext> {
  // The shortest buffers would drop samples whenever the machine is busy.
  const context = new AudioContext({ sampleRate, latencyHint: "balanced" });
  await context.suspend();
  return context;
}

const crashes = new WeakMap<BaseAudioContext, ReplaySubject<SourceError>>();

/** Emits if any worklet of this context throws, or has already thrown. */
export function crashesOf(context: BaseAudioContext): ReplaySubject<SourceError> {
  const crashes$ = crashes.get(context) ?? new ReplaySubject<SourceError>(1);
  crashes.set(context, crashes$);
  return crashes$;
}

export async function addWorklet(
  context: BaseAudioContext,
  name: string,
  options: AudioWorkletNodeOptions,
): Promise<AudioWorkletNode> {
  await context.audioWorklet.addModule(`worklets/${name}.js`);
  const node = new AudioWorkletNode(context, name, options);
  // Chromium's name for this event differs from the standard's, so only the property works in every browser.
  node.onprocessorerror = (event) => crashesOf(context).next(crashError(event));
  return node;
}
